/** Temporal workflows. They own time, order and retries; the facts stay in the ledger. */
@NullMarked
package dev.countersign.workflows;

import org.jspecify.annotations.NullMarked;
