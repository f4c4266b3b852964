package dev.countersign.domain.id;

import java.util.Optional;

/** A row of a governed table, written {@code <resource>:<key>}. A resource's name has no colon; a key may. */
public record RowId(String resource, String key) {
    public static Optional<RowId> parse(String xid) {
        int colon = xid.indexOf(':');
        return colon < 1 || colon == xid.length() - 1
                ? Optional.empty()
                : Optional.of(new RowId(xid.substring(0, colon), xid.substring(colon + 1)));
    }

    @Override
    public String toString() {
        return resource + ":" + key;
    }
}
