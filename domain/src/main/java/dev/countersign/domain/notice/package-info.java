/** Who is told what, and in which words. */
@NullMarked
package dev.countersign.domain.notice;

import org.jspecify.annotations.NullMarked;
