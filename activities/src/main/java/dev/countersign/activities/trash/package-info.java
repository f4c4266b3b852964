/** Purging. */
@NullMarked
package dev.countersign.activities.trash;

import org.jspecify.annotations.NullMarked;
