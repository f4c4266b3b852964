/** Assembles and runs the ledger, the web server and the worker, and reports on their health. */
@NullMarked
package dev.countersign.cli.server;

import org.jspecify.annotations.NullMarked;
