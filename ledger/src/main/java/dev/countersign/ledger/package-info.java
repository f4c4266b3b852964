/** The PostgreSQL ledger: the facts, and the transactions that add to them. */
@NullMarked
package dev.countersign.ledger;

import org.jspecify.annotations.NullMarked;
