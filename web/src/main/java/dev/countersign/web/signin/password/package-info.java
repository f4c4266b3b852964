/** Passwords, and the invitations through which people choose them. */
@NullMarked
package dev.countersign.web.signin.password;

import org.jspecify.annotations.NullMarked;
