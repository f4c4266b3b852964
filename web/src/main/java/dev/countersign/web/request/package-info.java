/** One request: reading it and deciding it. */
@NullMarked
package dev.countersign.web.request;

import org.jspecify.annotations.NullMarked;
