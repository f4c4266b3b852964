/** What auditors ask of the events: searches, counts and evidence, none of which slows as the ledger grows. */
@NullMarked
package dev.countersign.ledger.audit;

import org.jspecify.annotations.NullMarked;
