/** What workflows ask of the ledger. Each call checks its own cause, so calling it early, late or twice is harmless. */
@NullMarked
package dev.countersign.ledger.apply;

import org.jspecify.annotations.NullMarked;
