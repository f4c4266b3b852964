package dev.countersign.domain.notice;

import dev.countersign.domain.event.EventType;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

public enum NoticeKind {
    ASKED(Topic.REQUEST),
    ESCALATED(Topic.REQUEST),
    EXPIRING(Topic.REQUEST),
    TIME_LOCKED(Topic.REQUEST),
    APPROVED(Topic.REQUEST),
    REJECTED(Topic.REQUEST),
    VETOED(Topic.REQUEST),
    CANCELLED(Topic.REQUEST),
    EXPIRED(Topic.REQUEST),
    APPLIED(Topic.REQUEST),
    PARTLY_APPLIED(Topic.REQUEST),
    FAILED(Topic.REQUEST),
    PURGE_DUE(Topic.REQUEST),
    ALERT(Topic.ALERT),
    PASSKEY_ADDED(Topic.ACCOUNT),
    PASSWORD_CHANGED(Topic.ACCOUNT),
    TOKEN_ISSUED(Topic.ACCOUNT),
    INVITED(Topic.ACCOUNT);

    private static final Map<EventType, NoticeKind> BY_CAUSE = Map.ofEntries(
            Map.entry(EventType.REQUESTED, ASKED),
            Map.entry(EventType.VOTED, ASKED),
            Map.entry(EventType.VOTE_WITHDRAWN, ASKED),
            Map.entry(EventType.VOTE_VOIDED, ASKED),
            Map.entry(EventType.ESCALATED, ESCALATED),
            Map.entry(EventType.TIME_LOCKED, TIME_LOCKED),
            Map.entry(EventType.APPROVED, APPROVED),
            Map.entry(EventType.REJECTED, REJECTED),
            Map.entry(EventType.VETOED, VETOED),
            Map.entry(EventType.CANCELLED, CANCELLED),
            Map.entry(EventType.EXPIRED, EXPIRED),
            Map.entry(EventType.APPLIED, APPLIED),
            Map.entry(EventType.PARTLY_APPLIED, PARTLY_APPLIED),
            Map.entry(EventType.FAILED, FAILED),
            Map.entry(EventType.ALERT_RAISED, ALERT),
            Map.entry(EventType.PASSKEY_ADDED, PASSKEY_ADDED),
            Map.entry(EventType.PASSWORD_CHANGED, PASSWORD_CHANGED),
            Map.entry(EventType.TOKEN_ISSUED, TOKEN_ISSUED));

    /** The events that may call for a notice. None is about a single row. */
    public static final Set<EventType> CAUSES = BY_CAUSE.keySet();

    /** What a notice's subject is. Notices about an account are private, and never go to a webhook. */
    public enum Topic {
        REQUEST,
        ALERT,
        ACCOUNT
    }

    private final Topic topic;

    NoticeKind(Topic topic) {
        this.topic = topic;
    }

    public static Optional<NoticeKind> causedBy(EventType type) {
        return Optional.ofNullable(BY_CAUSE.get(type));
    }

    public static NoticeKind of(String word) {
        return valueOf(word.toUpperCase(Locale.ROOT));
    }

    public Topic topic() {
        return topic;
    }

    /** Goes ahead of the others, so that a flood of requests cannot delay the warning about it. */
    public boolean isUrgent() {
        return this == TIME_LOCKED || topic != Topic.REQUEST;
    }

    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
