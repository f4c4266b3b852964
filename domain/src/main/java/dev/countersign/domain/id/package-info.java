/** X-IDs: names that hold for ever. */
@NullMarked
package dev.countersign.domain.id;

import org.jspecify.annotations.NullMarked;
