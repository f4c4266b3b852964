package dev.countersign.domain.request;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.id.AdminId;
import dev.countersign.domain.plan.Plan;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** A plan, and whose case it is. */
public record Proposal(Plan plan, List<AdminId> subjects) {
    /** Owners answer for their service accounts, and nobody is the subject of their own request. */
    public static Proposal about(Collection<Admin> admins, Admin requester, Plan plan) {
        List<AdminId> subjects = admins.stream()
                .flatMap(admin -> Stream.of(admin.id(), admin.person()))
                .filter(id -> !id.equals(requester.id()))
                .distinct()
                .toList();
        return new Proposal(plan, subjects);
    }
}
