/** The list of requests. */
@NullMarked
package dev.countersign.web.inbox;

import org.jspecify.annotations.NullMarked;
