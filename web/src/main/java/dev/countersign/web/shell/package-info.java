/** What every page shares: the frame, the menu, form problems, charts and error pages. */
@NullMarked
package dev.countersign.web.shell;

import org.jspecify.annotations.NullMarked;
