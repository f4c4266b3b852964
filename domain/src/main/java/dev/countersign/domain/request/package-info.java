/** The life of a request. State, command and time go in; events or a refusal come out. */
@NullMarked
package dev.countersign.domain.request;

import org.jspecify.annotations.NullMarked;
