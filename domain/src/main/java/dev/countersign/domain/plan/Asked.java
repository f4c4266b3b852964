package dev.countersign.domain.plan;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One item as the caller sent it.
 *
 * @param input strings, numbers ({@code BigDecimal}, {@code Integer} or {@code Long}), booleans and lists
 */
public record Asked(@Nullable String key, Map<String, @Nullable Object> input) {
    public static Asked key(String key) {
        return new Asked(key, Map.of());
    }
}
