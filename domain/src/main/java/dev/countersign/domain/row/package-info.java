/** Rows of governed tables, as the rules see them. */
@NullMarked
package dev.countersign.domain.row;

import org.jspecify.annotations.NullMarked;
