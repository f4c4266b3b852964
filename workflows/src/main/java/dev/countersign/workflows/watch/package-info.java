/** The anomaly watch's sweep, every minute. */
@NullMarked
package dev.countersign.workflows.watch;

import org.jspecify.annotations.NullMarked;
