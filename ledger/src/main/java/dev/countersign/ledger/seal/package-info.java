/** Numbers committed events, folds them into a Merkle tree, and signs checkpoints of it. */
@NullMarked
package dev.countersign.ledger.seal;

import org.jspecify.annotations.NullMarked;
