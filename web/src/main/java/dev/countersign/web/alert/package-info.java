/** The pages of the watch's alerts. */
@NullMarked
package dev.countersign.web.alert;

import org.jspecify.annotations.NullMarked;
