/** The append-only log, and ways to read it. */
@NullMarked
package dev.countersign.ledger.event;

import org.jspecify.annotations.NullMarked;
