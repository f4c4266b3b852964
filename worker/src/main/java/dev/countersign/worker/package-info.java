/** Runs the workflows, and keeps Temporal in step with the ledger. */
@NullMarked
package dev.countersign.worker;

import org.jspecify.annotations.NullMarked;
