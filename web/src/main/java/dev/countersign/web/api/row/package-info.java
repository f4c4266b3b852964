/** The rows of governed tables. */
@NullMarked
package dev.countersign.web.api.row;

import org.jspecify.annotations.NullMarked;
