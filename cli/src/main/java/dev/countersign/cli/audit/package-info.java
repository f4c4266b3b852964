/** The commands with which an auditor takes nothing on trust: export, verify and key. They need no Spring context. */
@NullMarked
package dev.countersign.cli.audit;

import org.jspecify.annotations.NullMarked;
