/** Soft-deleted rows. */
@NullMarked
package dev.countersign.web.api.trash;

import org.jspecify.annotations.NullMarked;
