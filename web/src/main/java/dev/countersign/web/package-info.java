/** The inbox and the REST API. */
@NullMarked
package dev.countersign.web;

import org.jspecify.annotations.NullMarked;
