/** What proves who is at a browser: sessions, passkeys, linked identities, and the throttle on guessing. */
@NullMarked
package dev.countersign.ledger.signin;

import org.jspecify.annotations.NullMarked;
