package dev.countersign.web.account;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.admin.Authority;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.admin.Passwords;
import dev.countersign.ledger.admin.Preferences;
import dev.countersign.ledger.signin.Identities;
import dev.countersign.ledger.signin.Passkeys;
import dev.countersign.ledger.signin.Session;
import dev.countersign.web.WebSettings;
import dev.countersign.web.language.Language;
import dev.countersign.web.shell.Problems;
import dev.countersign.web.signin.Destination;
import dev.countersign.web.signin.Door;
import dev.countersign.web.signin.SignInSettings;
import dev.countersign.web.signin.password.Hasher;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

@Controller
final class AccountPage {
    static final Destination HERE = Destination.of("/account");

    private final SignInSettings settings;
    private final Authorities authorities;
    private final Passkeys passkeys;
    private final Passwords passwords;
    private final Identities identities;
    private final Preferences preferences;
    private final Freshness freshness;

    AccountPage(
            WebSettings settings,
            Authorities authorities,
            Passkeys passkeys,
            Passwords passwords,
            Identities identities,
            Preferences preferences,
            Freshness freshness) {
        this.settings = settings.signIn();
        this.authorities = authorities;
        this.passkeys = passkeys;
        this.passwords = passwords;
        this.identities = identities;
        this.preferences = preferences;
        this.freshness = freshness;
    }

    @GetMapping("/account")
    ModelAndView show(@RequestAttribute(Door.SESSION) Session session, @RequestParam @Nullable String saved) {
        return page(session, Problems.NONE).addObject("saved", saved != null);
    }

    ModelAndView page(Session session, Problems problems) {
        Authority authority = authorities.current();
        Admin me = authority.admin(session.admin());
        SignInSettings.Provider provider = settings.provider();
        Preferences.Choice choice = preferences.get(me.id());
        return new ModelAndView("account/account", problems.any() ? HttpStatus.UNPROCESSABLE_CONTENT : HttpStatus.OK)
                .addObject("problems", problems)
                .addObject("me", me)
                .addObject("tier", authority.tier(me).name())
                .addObject("passkeys", passkeys.of(me.id()))
                .addObject(
                        "passkeyPrompt", freshness.lackingForPasskeys(session).orElse(null))
                .addObject("prompt", freshness.lacking(session).orElse(null))
                .addObject("passwords", settings.passwords())
                .addObject("hasPassword", passwords.hashOf(me.id()).isPresent())
                .addObject("shortest", Hasher.SHORTEST)
                .addObject("provider", provider == null ? null : provider.name())
                .addObject("linked", provider != null && identities.isLinked(me.id(), provider.issuer()))
                .addObject("languages", Language.values())
                .addObject("language", Objects.toString(choice.language(), ""))
                .addObject("zones", PreferenceForm.zones(choice.timeZone()))
                .addObject("zone", Objects.toString(choice.timeZone(), ""));
    }
}
