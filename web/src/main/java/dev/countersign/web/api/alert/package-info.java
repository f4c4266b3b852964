/** What the watch has found. */
@NullMarked
package dev.countersign.web.api.alert;

import org.jspecify.annotations.NullMarked;
