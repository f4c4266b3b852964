/** What happened, as the rules report it. The ledger adds IDs, time and lineage. */
@NullMarked
package dev.countersign.domain.event;

import org.jspecify.annotations.NullMarked;
