/** Events, and the history of an X-ID. */
@NullMarked
package dev.countersign.web.api.event;

import org.jspecify.annotations.NullMarked;
