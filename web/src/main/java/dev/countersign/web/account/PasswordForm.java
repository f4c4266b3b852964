package dev.countersign.web.account;

import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.admin.Passwords;
import dev.countersign.ledger.signin.Session;
import dev.countersign.web.WebSettings;
import dev.countersign.web.language.Formats;
import dev.countersign.web.shell.Problems;
import dev.countersign.web.signin.Door;
import dev.countersign.web.signin.password.Hasher;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.support.RedirectAttributes;

/** A fresh sign-in stands in for the old password, so somebody who has forgotten it can use their passkey. */
@Controller
final class PasswordForm {
    private final WebSettings settings;
    private final Authorities authorities;
    private final Passwords passwords;
    private final Hasher hasher;
    private final Freshness freshness;
    private final AccountPage account;

    PasswordForm(
            WebSettings settings,
            Authorities authorities,
            Passwords passwords,
            Hasher hasher,
            Freshness freshness,
            AccountPage account) {
        this.settings = settings;
        this.authorities = authorities;
        this.passwords = passwords;
        this.hasher = hasher;
        this.freshness = freshness;
        this.account = account;
    }

    @PostMapping("/account/password")
    ModelAndView change(
            @RequestAttribute(Door.SESSION) Session session,
            @RequestParam(defaultValue = "") String password,
            @RequestParam(defaultValue = "") String repeated,
            Formats formats,
            RedirectAttributes flash) {
        if (!settings.signIn().passwords()) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND);
        }
        freshness.require(session);
        Problems problems =
                hasher.judge(password, repeated, authorities.current().admin(session.admin()), formats);
        if (problems.any()) {
            return account.page(session, problems);
        }
        passwords.change(session, hasher.hash(password));
        flash.addFlashAttribute("done", formats.text("account.password.changed"));
        return AccountPage.HERE.redirect();
    }
}
