/** Workflows that should look at the ledger again. */
@NullMarked
package dev.countersign.ledger.outbox;

import org.jspecify.annotations.NullMarked;
