/** Reads the COUNTERSIGN_* variables. An error names the variable and never repeats its value, which may be a secret. */
@NullMarked
package dev.countersign.cli.settings;

import org.jspecify.annotations.NullMarked;
