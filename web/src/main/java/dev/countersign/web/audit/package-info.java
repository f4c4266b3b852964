/** The auditor's pages: events, lineage, charts, the seal and the evidence report. */
@NullMarked
package dev.countersign.web.audit;

import org.jspecify.annotations.NullMarked;
