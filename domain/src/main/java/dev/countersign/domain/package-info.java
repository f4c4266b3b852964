/** The rules of Countersign, free of frameworks, databases and clocks. */
@NullMarked
package dev.countersign.domain;

import org.jspecify.annotations.NullMarked;
