/** The command to run after the ledger has been restored from a backup. */
@NullMarked
package dev.countersign.cli.salvage;

import org.jspecify.annotations.NullMarked;
