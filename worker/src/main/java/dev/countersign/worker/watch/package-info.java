/** Keeps the Watch workflow running. */
@NullMarked
package dev.countersign.worker.watch;

import org.jspecify.annotations.NullMarked;
