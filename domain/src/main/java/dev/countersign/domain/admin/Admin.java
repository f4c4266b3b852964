package dev.countersign.domain.admin;

import dev.countersign.domain.id.AdminId;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A person or a service account.
 *
 * @param email in lower case
 * @param status their own; {@link Authority#status} also heeds the owner's
 * @param owner set for a service account
 * @param joined false until a person has accepted their invitation
 */
public record Admin(
        AdminId id,
        String email,
        String name,
        List<String> roles,
        @Nullable String site,
        Status status,
        @Nullable AdminId owner,
        boolean joined) {

    public enum Status {
        ACTIVE,
        SUSPENDED,
        REMOVED;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }

        public static Status of(String word) {
            return valueOf(word.toUpperCase(Locale.ROOT));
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
        return new Admin(id, email, name, newRoles, site, status, owner, joined);
    }

    public Admin withStatus(Status newStatus) {
        return new Admin(id, email, name, roles, site, newStatus, owner, joined);
    }

    public Admin havingJoined() {
        return new Admin(id, email, name, roles, site, status, owner, true);
    }
}
