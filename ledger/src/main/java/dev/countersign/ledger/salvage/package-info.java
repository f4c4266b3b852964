/** Makes a ledger that was restored from a backup agree with what its targets have done since. */
@NullMarked
package dev.countersign.ledger.salvage;

import org.jspecify.annotations.NullMarked;
