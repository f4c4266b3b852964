/** Restore, rollback and compensation: from what was done to what undoes it. */
@NullMarked
package dev.countersign.domain.undo;

import org.jspecify.annotations.NullMarked;
