package dev.countersign.domain.governance;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.id.AdminId;
import dev.countersign.domain.policy.BuiltIn;
import dev.countersign.domain.policy.Policy;
import dev.countersign.domain.policy.Role;
import dev.countersign.domain.policy.Tier;
import dev.countersign.domain.policy.load.PolicyFile;
import dev.countersign.domain.refusal.FileError;
import dev.countersign.domain.refusal.InputError;
import dev.countersign.domain.refusal.Refusal;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Works out the authority that follows from an amendment, or refuses it. Asked at submission and again at applying. */
public final class Governance {
    private final Authority before;
    private final Admin requester;
    private final int item;

    /** {@code item} is the amendment's place in its request, for errors. */
    public Governance(Authority before, Admin requester, int item) {
        this.before = before;
        this.requester = requester;
        this.item = item;
    }

    /** {@code newId} goes to the admin that it admits, if any. */
    public Authority amend(Amendment amendment, AdminId newId) {
        Authority after = switch (amendment.action()) {
            case INVITE -> before.with(invited(amendment, newId));
            case SET_ROLES -> before.with(withRoles(subject(amendment), amendment));
            case SUSPEND ->
                before.with(subjectWho(amendment, Admin.Status.ACTIVE).withStatus(Admin.Status.SUSPENDED));
            case REINSTATE ->
                before.with(
                        regranted(subjectWho(amendment, Admin.Status.SUSPENDED)).withStatus(Admin.Status.ACTIVE));
            case REMOVE -> before.with(subject(amendment).withStatus(Admin.Status.REMOVED));
            case RESET_SIGN_IN -> before.with(regranted(subject(amendment)));
            case RECOVER -> recovered(amendment, newId);
            case CHANGE_POLICY -> withPolicy(amendment);
            case FREEZE, UNFREEZE -> withFreeze(amendment);
            case RESTORE, ROLLBACK ->
                throw new IllegalArgumentException(amendment.action().action());
        };
        Seating.check(after);
        // Someone who is lost made up no numbers, so a successor who has yet to join is no loss.
        (amendment.action() == BuiltIn.RECOVER ? LockOut.refusal(after) : LockOut.refusal(before, after))
                .ifPresent(Refusal::raise);
        return after;
    }

    private Admin invited(Amendment amendment, AdminId id) {
        String ownerEmail = amendment.input().get("owner");
        Admin owner = ownerEmail == null
                ? null
                : before.withEmail(ownerEmail)
                        .filter(admin -> admin.isPerson() && before.isActive(admin))
                        .orElseThrow(() -> InputError.of(item, "owner", "owner_unknown", ownerEmail)
                                .refused());
        Admin admin = new Admin(
                id,
                unused("key", amendment.key()),
                amendment.text("name"),
                List.of(),
                amendment.input().get("site"),
                Admin.Status.ACTIVE,
                owner == null ? null : owner.id(),
                owner != null);
        return withRoles(admin, amendment);
    }

    private Admin withRoles(Admin admin, Amendment amendment) {
        List<String> roles = amendment.roles();
        if (roles.isEmpty()) {
            throw InputError.of(item, "roles", "roles_needed").refused();
        }
        if (Set.copyOf(roles).equals(Set.copyOf(admin.roles()))) {
            throw InputError.of(item, "roles", "roles_unchanged", admin.email()).refused();
        }
        for (String name : roles) {
            Role role = before.policy().roles().get(name);
            if (role == null) {
                throw InputError.of(
                                item,
                                "roles",
                                "role_unknown",
                                name,
                                String.join(", ", before.policy().roles().keySet()))
                        .refused();
            }
            if (!admin.roles().contains(name)) {
                Attenuation.checkGrant(before, requester, role);
                Seating.checkOtherAccounts(before, admin, role);
            }
        }
        return admin.withRoles(roles);
    }

    /** Letting someone back in hands out their roles afresh. */
    private Admin regranted(Admin admin) {
        before.roles(admin).forEach(role -> Attenuation.checkGrant(before, requester, role));
        return admin;
    }

    private Authority recovered(Amendment amendment, AdminId id) {
        Admin lost = subject(amendment);
        Tier top = before.policy().topTier();
        if (!Stream.of(requester, lost)
                .allMatch(admin -> admin.isPerson() && before.tier(admin).equals(top))) {
            throw new Refusal.OnlyTopTier(top.name()).refused();
        }
        String email = unused("email", amendment.text("email"));
        return before.with(lost.withStatus(Admin.Status.REMOVED))
                .with(new Admin(
                        id,
                        email,
                        amendment.text("name"),
                        lost.roles(),
                        lost.site(),
                        Admin.Status.ACTIVE,
                        null,
                        false));
    }

    private Authority withPolicy(Amendment amendment) {
        if (!amendment.key().equals(String.valueOf(before.policyVersion()))) {
            throw InputError.of(item, "key", "version_stale", amendment.key(), before.policyVersion())
                    .refused();
        }
        Policy next = PolicyFile.load(amendment.text("yaml"));
        if (next.yaml().equals(before.policy().yaml())) {
            throw InputError.of(item, "yaml", "policy_unchanged").refused();
        }
        List<FileError> orphans = before.admins().stream()
                .filter(admin -> before.status(admin) != Admin.Status.REMOVED)
                .flatMap(admin -> admin.roles().stream()
                        .filter(role -> !next.roles().containsKey(role))
                        .map(role -> new FileError(
                                0,
                                admin.email() + " still holds the role " + role
                                        + ". Keep the role, or change their roles first.")))
                .toList();
        if (!orphans.isEmpty()) {
            throw new Refusal.InvalidPolicy(orphans).refused();
        }
        Attenuation.checkPolicy(before, requester, next);
        return before.withPolicy(next);
    }

    private Authority withFreeze(Amendment amendment) {
        boolean freeze = amendment.action() == BuiltIn.FREEZE;
        if (!amendment.key().equals("all")) {
            throw InputError.of(item, "key", "key_not_all").refused();
        }
        if (freeze == before.frozen()) {
            throw (freeze ? new Refusal.Frozen() : new Refusal.NotFrozen()).refused();
        }
        return before.withFrozen(freeze);
    }

    private Admin subjectWho(Amendment amendment, Admin.Status is) {
        Admin admin = subject(amendment);
        if (admin.status() != is) {
            throw InputError.of(item, "key", "admin_already_" + admin.status().word(), admin.email())
                    .refused();
        }
        return admin;
    }

    private Admin subject(Amendment amendment) {
        Admin admin = before.withEmail(amendment.key())
                .filter(found -> found.status() != Admin.Status.REMOVED)
                .orElseThrow(() -> InputError.of(item, "key", "admin_unknown", amendment.key())
                        .refused());
        Attenuation.checkSubject(before, requester, admin);
        return admin;
    }

    private String unused(String field, String email) {
        if (before.withEmail(email)
                .filter(admin -> admin.status() != Admin.Status.REMOVED)
                .isPresent()) {
            throw InputError.of(item, field, "email_taken", email).refused();
        }
        return email;
    }
}
