/** Runs an example with everything it needs, on loopback. */
@NullMarked
package dev.countersign.cli.demo;

import org.jspecify.annotations.NullMarked;
