package dev.countersign.activities.sequences;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Knows only what people did and what happened to the row, and from that alone judges each write. */
final class Oracle {
    static final Duration LOCK = Duration.ofHours(24);
    static final Duration GRACE = Duration.ofDays(7);
    static final int AMOUNT = 5;
    static final String NEW_NAME = "New";

    private final Kind kind;
    private final Row shown;
    private final Map<String, Instant> approvals = new HashMap<>();
    private boolean calledOff;
    private boolean started;
    private boolean nameEdited;
    private boolean unmarked;
    private Instant writtenAt;
    private boolean undone;

    enum Kind {
        CREDIT,
        RENAME,
        DELETE
    }

    record Row(String name, int credit, boolean marked) {
        static final Row GONE = new Row("", 0, false);
    }

    Oracle(Kind kind, Row shown) {
        this.kind = kind;
        this.shown = shown;
    }

    void approved(String who, Instant now) {
        approvals.putIfAbsent(who, now);
    }

    void lostVote(String who) {
        approvals.remove(who);
    }

    void calledOff() {
        calledOff = true;
    }

    void applicationWrote(Row before, Row after) {
        nameEdited |= !after.name().equals(before.name());
        unmarked |= before.marked() && !after.marked();
    }

    void startedApplying(Instant now) {
        assertThat(calledOff).as("not_called_off").isFalse();
        assertThat(approvals).as("quorum").hasSizeGreaterThanOrEqualTo(2);
        assertThat(approvals.values())
                .as("full_wait")
                .filteredOn(at -> !at.plus(LOCK).isAfter(now))
                .hasSizeGreaterThanOrEqualTo(2);
        started = true;
    }

    void changed(Row before, Row after, Instant now) {
        assertThat(started).as("quorum").isTrue();
        assertThat(writtenAt).as("at_most_once").isNull();
        assertThat(kind == Kind.CREDIT || before.name().equals(shown.name()))
                .as("edits_survive")
                .isTrue();
        assertThat(after)
                .isEqualTo(
                        switch (kind) {
                            case CREDIT -> new Row(before.name(), before.credit() + AMOUNT, before.marked());
                            case RENAME -> new Row(NEW_NAME, before.credit(), before.marked());
                            case DELETE -> new Row(shown.name(), shown.credit(), true);
                        });
        writtenAt = now;
    }

    void undid(Row before, Row after) {
        assertThat(wasChanged() && !undone).as("at_most_once").isTrue();
        assertThat(kind == Kind.RENAME && nameEdited).as("edits_survive").isFalse();
        assertThat(before).as("purged_or_restored").isNotEqualTo(Row.GONE);
        assertThat(after)
                .as("undo_is_exact")
                .isEqualTo(
                        switch (kind) {
                            case CREDIT -> new Row(before.name(), before.credit() - AMOUNT, before.marked());
                            case RENAME -> new Row(shown.name(), before.credit(), before.marked());
                            case DELETE -> new Row(before.name(), before.credit(), false);
                        });
        undone = true;
    }

    void purged(Row after, Instant now) {
        assertThat(after).isEqualTo(Row.GONE);
        assertThat(kind == Kind.DELETE && wasChanged() && !undone)
                .as("purged_or_restored")
                .isTrue();
        assertThat(unmarked).as("edits_survive").isFalse();
        assertThat(now).as("full_wait").isAfterOrEqualTo(writtenAt.plus(GRACE));
    }

    boolean hasStarted() {
        return started;
    }

    boolean wasChanged() {
        return writtenAt != null;
    }

    boolean wasUndone() {
        return undone;
    }
}
