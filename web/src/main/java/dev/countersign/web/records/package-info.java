/** Reading the governed tables, for the pages and for the API. */
@NullMarked
package dev.countersign.web.records;

import org.jspecify.annotations.NullMarked;
