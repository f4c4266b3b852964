/** Soft-deleted rows, from deletion to restore or purge. */
@NullMarked
package dev.countersign.ledger.trash;

import org.jspecify.annotations.NullMarked;
