/** Reads bodies strictly, and refuses an oversized one before it is in memory. */
@NullMarked
package dev.countersign.web.api.body;

import org.jspecify.annotations.NullMarked;
