package dev.countersign.domain.admin;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An entry of {@code admins.yaml}.
 *
 * @param email in lower case
 * @param owner the email of the person who answers for a service account
 */
public record NewAdmin(
        String email,
        String name,
        List<String> roles,
        @Nullable String site,
        @Nullable String owner) {}
