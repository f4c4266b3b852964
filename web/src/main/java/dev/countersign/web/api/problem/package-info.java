/** Turns every refusal and failure under the API into an RFC 9457 problem. */
@NullMarked
package dev.countersign.web.api.problem;

import org.jspecify.annotations.NullMarked;
