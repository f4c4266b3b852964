/** The policy, and the actions that it offers the caller. */
@NullMarked
package dev.countersign.web.api.policy;

import org.jspecify.annotations.NullMarked;
