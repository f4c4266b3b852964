/**
 * Re-checks, from the events alone, that every change was decided as its rule demanded. It does its own counting, so
 * that a fault in the server's cannot hide here too.
 */
@NullMarked
package dev.countersign.cli.audit.story;

import org.jspecify.annotations.NullMarked;
