/** Sends notices by mail and to webhooks. */
@NullMarked
package dev.countersign.activities.notice;

import org.jspecify.annotations.NullMarked;
