/** Turns what a caller asks for into a stored request, or into a preview of one. */
@NullMarked
package dev.countersign.ledger.submit;

import org.jspecify.annotations.NullMarked;
