/** Lets callers into the API by bearer token, and by nothing else. */
@NullMarked
package dev.countersign.web.api.token;

import org.jspecify.annotations.NullMarked;
