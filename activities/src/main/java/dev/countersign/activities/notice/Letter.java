package dev.countersign.activities.notice;

import dev.countersign.domain.admin.Admin;
import dev.countersign.domain.notice.Gist;
import dev.countersign.domain.notice.Wording;
import dev.countersign.ledger.notice.Delivery;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * A notice in words, ready to go.
 *
 * @param to null for a webhook
 */
record Letter(Delivery delivery, Gist gist, @Nullable Admin to, Wording.Text text, URI link) {
    /** An invitation's link is a secret. */
    @Override
    public String toString() {
        return "Letter[" + delivery.id() + "]";
    }
}
