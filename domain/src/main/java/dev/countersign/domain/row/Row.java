package dev.countersign.domain.row;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Some columns of one row. Each value is the database's own text for it (ISO dates, in UTC, with every digit), which
 * is exact for every type and can be written back unchanged.
 *
 * @param key as the database spells it, so that {@code 007} and {@code 7} are one row
 */
public record Row(String key, Map<String, @Nullable String> values) {}
