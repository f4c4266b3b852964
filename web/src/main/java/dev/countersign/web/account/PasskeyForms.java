package dev.countersign.web.account;

import dev.countersign.domain.Limits;
import dev.countersign.domain.refusal.Refusal;
import dev.countersign.domain.request.Prose;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.signin.Passkeys;
import dev.countersign.ledger.signin.Session;
import dev.countersign.web.language.Formats;
import dev.countersign.web.signin.Door;
import dev.countersign.web.signin.passkey.Offer;
import dev.countersign.web.signin.passkey.RelyingParty;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.support.RedirectAttributes;

@Controller
@RequestMapping("/account/passkeys")
final class PasskeyForms {
    private final RelyingParty relyingParty;
    private final Passkeys passkeys;
    private final Authorities authorities;
    private final Freshness freshness;

    PasskeyForms(RelyingParty relyingParty, Passkeys passkeys, Authorities authorities, Freshness freshness) {
        this.relyingParty = relyingParty;
        this.passkeys = passkeys;
        this.authorities = authorities;
        this.freshness = freshness;
    }

    /** Freshness is asked for here, and not again: a device that has made a passkey should not be left with an orphan. */
    @PostMapping("/challenge")
    @ResponseBody
    Offer challenge(@RequestAttribute(Door.SESSION) Session session) {
        freshness.requireForPasskeys(session);
        return relyingParty.offerEnrolment(authorities.current().admin(session.admin()), session);
    }

    @PostMapping
    ModelAndView add(
            @RequestAttribute(Door.SESSION) Session session,
            @RequestParam(defaultValue = "") String name,
            @RequestParam(defaultValue = "") String passkey,
            Formats formats,
            RedirectAttributes flash) {
        String label = name.isBlank() ? Device.of(session.client()).name(formats) : Prose.required("name", name);
        if (!passkeys.add(session, label, relyingParty.enrol(session, passkey))) {
            throw new Refusal.PasskeyNotAccepted().refused();
        }
        flash.addFlashAttribute("done", formats.text("account.passkey.added", label));
        return AccountPage.HERE.redirect();
    }

    @PostMapping("/remove")
    ModelAndView remove(
            @RequestAttribute(Door.SESSION) Session session,
            @RequestParam String credential,
            Formats formats,
            RedirectAttributes flash) {
        freshness.requireForPasskeys(session);
        if (!Limits.storable(credential)) {
            throw new Refusal.NotFound(credential).refused();
        }
        passkeys.remove(session, credential);
        flash.addFlashAttribute("done", formats.text("account.passkey.removed"));
        return AccountPage.HERE.redirect();
    }
}
