/** The caller, and the other admins. */
@NullMarked
package dev.countersign.web.api.admin;

import org.jspecify.annotations.NullMarked;
