/** Alerts, and what the watch does about them. */
@NullMarked
package dev.countersign.ledger.watch;

import org.jspecify.annotations.NullMarked;
