/** Works out notices from the ledger, and keeps track of each one's delivery. */
@NullMarked
package dev.countersign.ledger.notice;

import org.jspecify.annotations.NullMarked;
