package dev.countersign.domain.request;

import dev.countersign.domain.id.AdminId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A vote that stands. {@code stage} is counted from 0. */
public record Vote(
        AdminId voter,
        int stage,
        boolean approves,
        @Nullable String site,
        Instant at) {}
