/** Single sign-on through OpenID Connect. */
@NullMarked
package dev.countersign.web.signin.oidc;

import org.jspecify.annotations.NullMarked;
