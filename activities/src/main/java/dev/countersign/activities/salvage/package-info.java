/** Carries the targets' receipts to a ledger that was restored from a backup. */
@NullMarked
package dev.countersign.activities.salvage;

import org.jspecify.annotations.NullMarked;
