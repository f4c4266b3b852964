/** Deciding when a request moves on, and taking its batches to their targets. */
@NullMarked
package dev.countersign.activities.request;

import org.jspecify.annotations.NullMarked;
