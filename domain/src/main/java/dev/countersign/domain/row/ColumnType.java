package dev.countersign.domain.row;

/** What the rules need to know of a column's type. A domain counts as its base type. */
public enum ColumnType {
    TEXT,
    /** {@code smallint} and {@code integer}, which every JSON reader holds exactly. */
    INTEGER,
    BIGINT,
    DECIMAL,
    FLOAT,
    BOOLEAN,
    DATE,
    /** With or without a time zone; without one it is read as UTC. */
    TIMESTAMP,
    JSON,
    /** Enums, UUIDs, arrays and the rest, which the rules see as text. */
    OTHER;

    /** Whether subtracting undoes adding exactly. */
    public boolean isExactNumber() {
        return this == INTEGER || this == BIGINT || this == DECIMAL;
    }
}
