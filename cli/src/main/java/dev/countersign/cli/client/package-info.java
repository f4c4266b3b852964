/** Commands that talk to a running Countersign over its REST API. */
@NullMarked
package dev.countersign.cli.client;

import org.jspecify.annotations.NullMarked;
