/** The page of deleted rows. */
@NullMarked
package dev.countersign.web.trash;

import org.jspecify.annotations.NullMarked;
