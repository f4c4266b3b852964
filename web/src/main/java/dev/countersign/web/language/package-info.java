/** The reader's language and time zone, and everything that is put into words for them. */
@NullMarked
package dev.countersign.web.language;

import org.jspecify.annotations.NullMarked;
