/** Passkeys, for signing in and for signing votes. */
@NullMarked
package dev.countersign.web.signin.passkey;

import org.jspecify.annotations.NullMarked;
