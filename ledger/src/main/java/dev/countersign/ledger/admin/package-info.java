/** Admins, their ways of signing in, and the policy. */
@NullMarked
package dev.countersign.ledger.admin;

import org.jspecify.annotations.NullMarked;
