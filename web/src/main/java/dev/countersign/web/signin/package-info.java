/** Who is at the browser: sessions, and the guard on every page. */
@NullMarked
package dev.countersign.web.signin;

import org.jspecify.annotations.NullMarked;
