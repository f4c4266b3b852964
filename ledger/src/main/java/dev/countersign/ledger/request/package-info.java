/** Requests and their items: storing, deciding and reading them. */
@NullMarked
package dev.countersign.ledger.request;

import org.jspecify.annotations.NullMarked;
