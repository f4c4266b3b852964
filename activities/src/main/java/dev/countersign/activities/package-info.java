/** What the workflows do. Every activity asks the ledger whether it should. */
@NullMarked
package dev.countersign.activities;

import org.jspecify.annotations.NullMarked;
