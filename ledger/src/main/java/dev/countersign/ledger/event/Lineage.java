package dev.countersign.ledger.event;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonInclude.Include;
import dev.countersign.domain.event.Event;
import dev.countersign.domain.id.EventId;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An event as it is stored and hashed.
 *
 * @param parent the previous event about the same object, or the object itself for its first
 */
public record Lineage(
        String self,
        String kind,
        String type,
        Instant at,
        String admin,
        @Nullable String role,
        @Nullable String permission,
        String object,
        String parent,
        List<String> crossLinks,
        @Nullable String action,
        @Nullable String notes,
        @JsonInclude(Include.NON_NULL) @Nullable String request,
        @JsonInclude(Include.NON_NULL) @Nullable String compensates,
        @JsonInclude(Include.NON_NULL) @Nullable String content,
        @JsonInclude(Include.NON_NULL) @Nullable Map<String, Object> data) {

    static Lineage of(EventId id, Event event, Instant at, String parent) {
        Event.Actor actor = event.actor();
        return new Lineage(
                id.value(),
                event.kind(),
                event.type().word(),
                at,
                actor.admin().value(),
                actor.role(),
                actor.permission(),
                event.object(),
                parent,
                event.crossLinks(),
                event.cause().action(),
                event.notes(),
                Objects.toString(event.cause().request(), null),
                Objects.toString(event.compensates(), null),
                event.content(),
                event.data().isEmpty() ? null : event.data());
    }
}
