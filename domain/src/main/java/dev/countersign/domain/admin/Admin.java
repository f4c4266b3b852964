package dev.countersign.domain.admin;

import dev.countersign.domain.id.AdminId;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A person or a service account.
 *
 * @param email in lower case
 * @param owner set for a service account
 */
public record Admin(
        AdminId id,
        String email,
        String name,
        List<String> roles,
        @Nullable String site,
        Status status,
        @Nullable AdminId owner) {

    public enum Status {
        ACTIVE,
        SUSPENDED,
        REMOVED;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public boolean isPerson() {
        return owner == null;
    }

    /** Who answers for this account: its owner, or the person themselves. */
    public AdminId person() {
        return owner == null ? id : owner;
    }

    public Admin withRoles(List<String> newRoles) {
        return new Admin(id, email, name, newRoles, site, status, owner);
    }

    public Admin withStatus(Status newStatus) {
        return new Admin(id, email, name, roles, site, newStatus, owner);
    }
}
