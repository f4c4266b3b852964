/** Runs the anomaly watch's sweep. */
@NullMarked
package dev.countersign.activities.watch;

import org.jspecify.annotations.NullMarked;
