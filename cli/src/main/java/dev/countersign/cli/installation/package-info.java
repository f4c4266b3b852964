/** The commands that set up and run a real installation. */
@NullMarked
package dev.countersign.cli.installation;

import org.jspecify.annotations.NullMarked;
