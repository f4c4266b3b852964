/** What only the demo has: becoming anyone in one click, and reading everyone’s mail. */
@NullMarked
package dev.countersign.web.signin.demo;

import org.jspecify.annotations.NullMarked;
