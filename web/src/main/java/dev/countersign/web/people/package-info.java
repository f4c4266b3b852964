/** The pages of admins: who holds what, and what can be asked about them. */
@NullMarked
package dev.countersign.web.people;

import org.jspecify.annotations.NullMarked;
