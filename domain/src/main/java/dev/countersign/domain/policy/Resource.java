package dev.countersign.domain.policy;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A governed table.
 *
 * @param links the column that holds the key of each related resource
 */
public record Resource(
        String name,
        String target,
        String table,
        String key,
        @Nullable String label,
        List<String> show,
        Map<String, String> links,
        @Nullable SoftDelete softDelete) {

    public boolean isSameTableAs(Resource other) {
        return target.equals(other.target) && table.equals(other.table) && key.equals(other.key);
    }
}
