/** Finds the changes that are to be undone, and sees that none is undone twice. */
@NullMarked
package dev.countersign.ledger.undo;

import org.jspecify.annotations.NullMarked;
