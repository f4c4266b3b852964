/** The duties of a worker that holds the ledger's key. */
@NullMarked
package dev.countersign.worker.seal;

import org.jspecify.annotations.NullMarked;
