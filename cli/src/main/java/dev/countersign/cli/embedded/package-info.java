/** PostgreSQL and Temporal run as children of this process, and the directory that they keep their data in. */
@NullMarked
package dev.countersign.cli.embedded;

import org.jspecify.annotations.NullMarked;
