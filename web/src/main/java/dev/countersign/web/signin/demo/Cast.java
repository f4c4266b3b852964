package dev.countersign.web.signin.demo;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import java.util.List;

/** The people whom a visitor to the demo can become, by tier. */
public record Cast(List<Group> tiers) {
    public record Group(String tier, List<Admin> people) {}

    public static Cast of(Authority authority) {
        return new Cast(authority.policy().tiers().stream()
                .map(tier -> new Group(
                        tier.name(),
                        authority.seated(tier).stream().filter(Cast::includes).toList()))
                .filter(group -> !group.people().isEmpty())
                .toList());
    }

    /** Someone newly invited comes in through the link in the demo's mailbox, as they would in earnest. */
    static boolean includes(Admin admin) {
        return admin.isPerson() && admin.joined();
    }
}
