/** Keeps notices moving, on threads and a task queue of their own. */
@NullMarked
package dev.countersign.worker.notice;

import org.jspecify.annotations.NullMarked;
