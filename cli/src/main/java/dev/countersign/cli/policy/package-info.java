/** Commands that work on a policy file, with no server. */
@NullMarked
package dev.countersign.cli.policy;

import org.jspecify.annotations.NullMarked;
