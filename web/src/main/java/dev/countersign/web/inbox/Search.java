package dev.countersign.web.inbox;

import dev.countersign.domain.Limits;
import dev.countersign.domain.admin.Caller;
import dev.countersign.domain.refusal.InputError;
import dev.countersign.domain.request.State;
import dev.countersign.ledger.request.Requests;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the inbox's address asks for. */
record Search(
        Tab tab,
        @Nullable String text,
        @Nullable State state,
        @Nullable String action,
        @Nullable String requester) {

    enum Tab {
        WAITING,
        MINE,
        LOCKED,
        ALL;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** These tabs each hold one state, and ask something of the reader. */
        public boolean isCounted() {
            return this == WAITING || this == LOCKED;
        }
    }

    static Search of(Tab tab) {
        return new Search(tab, null, null, null, null);
    }

    /** An address with filters and no tab searches everything. */
    static Search of(Map<String, String> query) {
        boolean filters = Stream.of("q", "state", "action", "requester").anyMatch(name -> given(query, name) != null);
        Tab tab = Stream.of(Tab.values())
                .filter(each -> each.word().equals(query.get("tab")))
                .findFirst()
                .orElse(filters ? Tab.ALL : Tab.WAITING);
        return new Search(
                tab,
                given(query, "q"),
                tab.isCounted()
                        ? null
                        : State.of(query.getOrDefault("state", "")).orElse(null),
                given(query, "action"),
                tab == Tab.MINE ? null : given(query, "requester"));
    }

    public boolean narrows() {
        return !equals(of(tab));
    }

    Requests.Filter filter(Caller caller) {
        return new Requests.Filter(
                tab == Tab.LOCKED ? State.TIME_LOCKED : state,
                action,
                tab == Tab.MINE ? caller.id().value() : requester,
                text,
                tab == Tab.WAITING);
    }

    private static @Nullable String given(Map<String, String> query, String name) {
        String value = query.getOrDefault(name, "").strip();
        if (!Limits.storable(value)) {
            throw InputError.of(null, name, "unstorable_text").refused();
        }
        return value.isEmpty() ? null : value;
    }
}
