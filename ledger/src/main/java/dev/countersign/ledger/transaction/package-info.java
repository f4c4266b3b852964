/** One commit holds a decision, its events and the workflows to wake. */
@NullMarked
package dev.countersign.ledger.transaction;

import org.jspecify.annotations.NullMarked;
