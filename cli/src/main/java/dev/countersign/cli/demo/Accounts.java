package dev.countersign.cli.demo;

import static java.util.Objects.requireNonNull;

import dev.countersign.cli.embedded.DataDirectory;
import dev.countersign.cli.server.Ledger;
import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.admin.Caller;
import dev.countersign.domain.policy.Permissions;
import dev.countersign.domain.refusal.Refused;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.admin.Invitations;
import dev.countersign.ledger.admin.Tokens;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.springframework.security.crypto.bcrypt.BCryptPasswordEncoder;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.json.JsonMapper;

/** The demo's one password, and a token for each admin. Both outlast a restart. */
record Accounts(String password, Map<String, String> tokens) {
    private static final String PASSWORD_FILE = "secrets/demo-password";
    private static final String TOKENS_FILE = "secrets/demo-tokens.json";

    /** Accepts the open invitations, and issues the tokens that are missing. */
    static Accounts prepare(Ledger ledger, DataDirectory data) {
        String password = data.readSecret(PASSWORD_FILE).orElseGet(() -> newPassword(data));
        List<Admin> active = active(ledger);
        List<Admin> invited = active.stream().filter(admin -> !admin.joined()).toList();
        if (!invited.isEmpty()) {
            String hash = requireNonNull(new BCryptPasswordEncoder().encode(password));
            Invitations invitations = ledger.get(Invitations.class);
            invited.forEach(admin -> invitations.issue(admin.id()).ifPresent(link -> invitations.accept(link, hash)));
        }
        Map<String, String> secrets = keptTokens(data);
        Tokens tokens = ledger.get(Tokens.class);
        for (Admin admin : active) {
            secrets.compute(
                    admin.email(), (email, kept) -> kept != null && works(tokens, kept) ? kept : issue(tokens, admin));
        }
        data.writeSecret(TOKENS_FILE, JsonMapper.shared().writeValueAsString(secrets));
        return new Accounts(password, secrets);
    }

    static boolean anyMissing(Ledger ledger, DataDirectory data) {
        Map<String, String> secrets = keptTokens(data);
        return active(ledger).stream().anyMatch(admin -> !admin.joined() || !secrets.containsKey(admin.email()));
    }

    private static List<Admin> active(Ledger ledger) {
        Authority authority = ledger.get(Authorities.class).current();
        return authority.admins().stream().filter(authority::isActive).toList();
    }

    private static Map<String, String> keptTokens(DataDirectory data) {
        return data.readSecret(TOKENS_FILE)
                .map(json -> JsonMapper.shared().readValue(json, new TypeReference<TreeMap<String, String>>() {}))
                .orElseGet(TreeMap::new);
    }

    private static String newPassword(DataDirectory data) {
        byte[] random = new byte[10];
        new SecureRandom().nextBytes(random);
        String password = HexFormat.of().formatHex(random);
        data.writeSecret(PASSWORD_FILE, password);
        return password;
    }

    private static boolean works(Tokens tokens, String secret) {
        try {
            tokens.authenticate(secret);
            return true;
        } catch (Refused revokedOrExpired) {
            return false;
        }
    }

    private static String issue(Tokens tokens, Admin admin) {
        List<String> scopes = admin.isPerson() ? List.of("*", Permissions.VOTE) : List.of("*");
        return tokens.issue(Caller.session(admin.person()), admin.id(), "demo.json", scopes, Tokens.LONGEST_LIFETIME);
    }

    @Override
    public String toString() {
        return "Accounts[hidden]";
    }
}
