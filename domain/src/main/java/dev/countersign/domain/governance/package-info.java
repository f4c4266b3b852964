/** Changes to who may do what, and the guards on them. */
@NullMarked
package dev.countersign.domain.governance;

import org.jspecify.annotations.NullMarked;
