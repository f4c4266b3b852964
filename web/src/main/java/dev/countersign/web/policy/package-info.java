/** The pages of the policy and its versions. */
@NullMarked
package dev.countersign.web.policy;

import org.jspecify.annotations.NullMarked;
