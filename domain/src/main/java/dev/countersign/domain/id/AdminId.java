package dev.countersign.domain.id;

public record AdminId(String value) {
    public static final String PREFIX = "adm_";

    /** Who timers and the watch act as. */
    public static final AdminId SYSTEM = new AdminId("system");

    @Override
    public String toString() {
        return value;
    }
}
