package dev.countersign.domain.policy;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A named set of permissions within a tier's ceiling.
 *
 * @param escalates actions that its holders may ask for, and a holder of the permission takes on
 * @param excludes roles never held with this one, whichever of the two named the other
 */
public record Role(
        String name,
        Tier tier,
        Set<String> can,
        Set<String> escalates,
        Set<String> excludes,
        @Nullable Integer perHour) {}
