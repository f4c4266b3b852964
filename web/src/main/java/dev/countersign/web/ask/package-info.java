/** Making a request: choosing an action, filling in its form, checking and sending. */
@NullMarked
package dev.countersign.web.ask;

import org.jspecify.annotations.NullMarked;
