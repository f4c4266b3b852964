/** The systems being governed: PostgreSQL tables and HTTP services. */
@NullMarked
package dev.countersign.targets;

import org.jspecify.annotations.NullMarked;
