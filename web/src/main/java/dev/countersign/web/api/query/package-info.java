/** Query parameters: paging, filters, and the refusal of those that a route does not take. */
@NullMarked
package dev.countersign.web.api.query;

import org.jspecify.annotations.NullMarked;
