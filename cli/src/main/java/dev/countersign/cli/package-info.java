/** The {@code countersign} command. */
@NullMarked
package dev.countersign.cli;

import org.jspecify.annotations.NullMarked;
