/** What people manage for themselves: passkeys, password, tokens, sessions and language. */
@NullMarked
package dev.countersign.web.account;

import org.jspecify.annotations.NullMarked;
