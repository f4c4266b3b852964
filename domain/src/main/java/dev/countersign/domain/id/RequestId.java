package dev.countersign.domain.id;

public record RequestId(String value) {
    public static final String PREFIX = "req_";

    @Override
    public String toString() {
        return value;
    }
}
