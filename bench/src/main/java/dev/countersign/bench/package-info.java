/** Measures a real installation from outside, beside its peers. docs/performance.md has the method. */
@NullMarked
package dev.countersign.bench;

import org.jspecify.annotations.NullMarked;
