/** Sends notices, apart from the workflows that they are about. */
@NullMarked
package dev.countersign.workflows.notice;

import org.jspecify.annotations.NullMarked;
