/** The REST API. */
@NullMarked
package dev.countersign.web.api;

import org.jspecify.annotations.NullMarked;
