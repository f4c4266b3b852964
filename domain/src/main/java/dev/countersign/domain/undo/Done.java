package dev.countersign.domain.undo;

import dev.countersign.domain.id.AdminId;
import dev.countersign.domain.id.EventId;
import dev.countersign.domain.policy.Resource;
import org.jspecify.annotations.Nullable;

/**
 * A change in the ledger that someone may want undone.
 *
 * @param object the X-ID that it changed
 * @param effect null once a purge has erased it
 * @param resource as the policy then defined it; null for a call
 * @param deletion set if it put a row in the trash
 */
public record Done(
        EventId event,
        AdminId admin,
        String object,
        @Nullable Effect effect,
        @Nullable Resource resource,
        @Nullable Deletion deletion) {}
