/** Admins, and what each of them may do just now. */
@NullMarked
package dev.countersign.domain.admin;

import org.jspecify.annotations.NullMarked;
