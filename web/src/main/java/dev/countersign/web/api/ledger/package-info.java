/** The sealed log: its checkpoint, entries and proofs, and a feed of it. */
@NullMarked
package dev.countersign.web.api.ledger;

import org.jspecify.annotations.NullMarked;
