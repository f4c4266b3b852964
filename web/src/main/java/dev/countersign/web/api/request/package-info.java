/** Submitting, reading, awaiting and deciding requests. */
@NullMarked
package dev.countersign.web.api.request;

import org.jspecify.annotations.NullMarked;
