/** What every part of the ledger needs: JSON, IDs, hashes, locks and pages. */
@NullMarked
package dev.countersign.ledger.store;

import org.jspecify.annotations.NullMarked;
