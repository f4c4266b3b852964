/** A loaded policy: who may do what, on which data, after whose approval. */
@NullMarked
package dev.countersign.domain.policy;

import org.jspecify.annotations.NullMarked;
