/** What a request will do to each of its items, worked out when it is submitted. */
@NullMarked
package dev.countersign.domain.plan;

import org.jspecify.annotations.NullMarked;
