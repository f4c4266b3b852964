/** The OpenAPI description, drawn from the routes themselves. */
@NullMarked
package dev.countersign.web.api.openapi;

import org.jspecify.annotations.NullMarked;
