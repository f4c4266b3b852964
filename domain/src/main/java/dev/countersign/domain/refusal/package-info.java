/** Why something was not allowed. */
@NullMarked
package dev.countersign.domain.refusal;

import org.jspecify.annotations.NullMarked;
