/** The life of one request, and the applying of a rollback. */
@NullMarked
package dev.countersign.workflows.request;

import org.jspecify.annotations.NullMarked;
