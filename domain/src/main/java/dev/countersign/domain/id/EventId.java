package dev.countersign.domain.id;

public record EventId(String value) {
    public static final String PREFIX = "evt_";

    @Override
    public String toString() {
        return value;
    }
}
