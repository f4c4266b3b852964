/** Reads a request's items from CSV, as spreadsheets save it. */
@NullMarked
package dev.countersign.web.csv;

import org.jspecify.annotations.NullMarked;
