/** Reads the policy and admins files, and reports everything that is wrong with one at once. */
@NullMarked
package dev.countersign.domain.policy.load;

import org.jspecify.annotations.NullMarked;
