package dev.countersign.domain.policy.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.domain.admin.NewAdmin;
import dev.countersign.domain.policy.Policy;
import dev.countersign.testing.Examples;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdminsFileTest {
    private static final String ADMINS = Examples.read("starter/admins.yaml");

    private final Policy policy =
            PolicyFile.load(Starter.with("can: [audit.all]", "can: [audit.all], excludes: [support]"));

    @Test
    void theStartersAdminsLoadAndAddressesAreKeptInLowerCase() {
        List<NewAdmin> admins = AdminsFile.load(
                "- {email: Bot@Example.org, name: Bot, roles: support, owner: SUPER1@example.org}\n" + ADMINS, policy);

        assertThat(admins)
                .hasSize(10)
                .startsWith(
                        new NewAdmin("bot@example.org", "Bot", List.of("support"), null, "super1@example.org"),
                        new NewAdmin("super1@example.org", "Super 1", List.of("system-admin"), "east", null));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            email: SUPER1@example.org, name: A, roles: [support] | already listed
            email: nobody, name: A, roles: [support] | Expected an email address
            email: a@example.org, roles: [support] | `name` is missing
            email: a@example.org, name: A, role: [support] | Did you mean `roles`?
            email: a@example.org, name: A, roles: [suport] | Did you mean `support`?
            email: a@example.org, name: A, roles: [] | empty
            email: a@example.org, name: A, roles: [support, auditor] | exclude each other
            email: a@example.org, name: A, roles: [support, system-admin] | `super` has no seat left
            email: a@example.org, name: A, roles: [support], owner: suport@example.org | Did you mean `support@example.org`?
            email: a@example.org, name: A, roles: [support], owner: a@example.org | Name a person
            """)
    void aWrongEntryIsRefusedAtItsLine(String entry, String message) {
        assertThat(Starter.errors(() -> AdminsFile.load(ADMINS + "- {" + entry + "}\n", policy)))
                .singleElement()
                .asString()
                .startsWith("line 10: ")
                .contains(message);
    }
}
