/** What is sent to a target, and what the target says it did. */
@NullMarked
package dev.countersign.domain.change;

import org.jspecify.annotations.NullMarked;
