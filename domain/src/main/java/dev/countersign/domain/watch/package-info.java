/** Limits on how fast anyone can act, and the watch for what is unusual. */
@NullMarked
package dev.countersign.domain.watch;

import org.jspecify.annotations.NullMarked;
