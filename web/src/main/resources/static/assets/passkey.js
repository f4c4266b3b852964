// Asks for a passkey before a form that holds a data-passkey element is sent, and puts the answer in its field "passkey".
"use strict";
(() => {
  const bytes = (text) => Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (letter) => letter.charCodeAt(0));
  const text = (buffer) =>
    buffer && btoa(String.fromCharCode(...new Uint8Array(buffer))).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const descriptors = (ids) => ids.map((id) => ({ type: "public-key", id: bytes(id) }));

  function ask(offer) {
    const common = { challenge: bytes(offer.challenge), timeout: offer.timeout };
    if (!offer.user) {
      return navigator.credentials.get({
        publicKey: { ...common, rpId: offer.rp_id, allowCredentials: descriptors(offer.credentials), userVerification: "required" },
      });
    }
    return navigator.credentials.create({
      publicKey: {
        ...common,
        rp: { id: offer.rp_id, name: "Countersign" },
        user: { id: bytes(offer.user.id), name: offer.user.email, displayName: offer.user.name },
        pubKeyCredParams: offer.algorithms.map((alg) => ({ type: "public-key", alg })),
        excludeCredentials: descriptors(offer.credentials),
        authenticatorSelection: { residentKey: "required", requireResidentKey: true, userVerification: "required" },
        attestation: "none",
      },
    });
  }

  // Returns the answer, or the name of the sentence that says why there is none.
  async function answer(holder, vote, csrf) {
    let offer;
    try {
      const reply = await fetch(holder.dataset.passkey, { method: "POST", redirect: "manual", body: new URLSearchParams({ ...vote, _csrf: csrf }) });
      if (!reply.ok) return { trouble: reply.status >= 500 ? "offline" : "stale" };
      offer = await reply.json();
    } catch {
      return { trouble: "offline" };
    }
    if (new URL(offer.origin).origin !== location.origin) return { trouble: "address" };
    if (!window.PublicKeyCredential) return { trouble: "unsupported" };
    try {
      const { rawId, response } = await ask(offer);
      return {
        ...vote,
        nonce: offer.nonce,
        credential: text(rawId),
        client_data_json: text(response.clientDataJSON),
        attestation: text(response.attestationObject),
        authenticator_data: text(response.authenticatorData),
        signature: text(response.signature),
        user_handle: text(response.userHandle),
      };
    } catch (failure) {
      return { trouble: { InvalidStateError: "enrolled", NotAllowedError: "cancelled", AbortError: "cancelled" }[failure.name] ?? "unsupported" };
    }
  }

  let asking = false;
  let answered = null;
  document.addEventListener("submit", async (event) => {
    const form = event.target;
    const holder = form.querySelector("[data-passkey]");
    if (!holder || form === answered) return;
    const fields = new FormData(form, event.submitter);
    const digest = holder.dataset.digest;
    const vote = digest ? { digest, decision: holder.dataset.decision ?? fields.get("decision") } : {};
    if (digest && !["approve", "reject"].includes(vote.decision)) return;
    event.preventDefault();
    if (asking || form.hasAttribute("data-sent")) return;

    const say = (trouble) => holder.querySelectorAll("[data-says]").forEach((line) => (line.hidden = line.dataset.says !== trouble));
    say(null);
    asking = true;
    const result = await answer(holder, vote, fields.get("_csrf"));
    asking = false;
    if (result.trouble) return say(result.trouble);
    const field = holder.querySelector("[name=passkey]");
    field.value = JSON.stringify(result);
    answered = form;
    form.requestSubmit(event.submitter);
    answered = null;
    field.value = "";
  });
})();
