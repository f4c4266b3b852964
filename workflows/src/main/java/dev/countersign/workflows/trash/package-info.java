/** The grace period and the purge of one request's deleted rows. */
@NullMarked
package dev.countersign.workflows.trash;

import org.jspecify.annotations.NullMarked;
