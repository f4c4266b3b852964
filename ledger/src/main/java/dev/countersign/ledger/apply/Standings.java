package dev.countersign.ledger.apply;

import dev.countersign.domain.id.RequestId;
import dev.countersign.domain.refusal.Refusal;
import dev.countersign.domain.refusal.Refused;
import dev.countersign.domain.refusal.Words;
import dev.countersign.domain.request.Deadlines;
import dev.countersign.domain.request.Decision;
import dev.countersign.domain.request.Lifecycle;
import dev.countersign.domain.request.Standing;
import dev.countersign.domain.request.State;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.request.Outcomes;
import dev.countersign.ledger.request.RequestStore;
import dev.countersign.ledger.request.StoredRequest;
import dev.countersign.ledger.transaction.Transaction;
import dev.countersign.ledger.transaction.Transactions;
import dev.countersign.ledger.trash.Deletions;
import java.util.List;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Moves a request on as far as the ledger's own clock and votes allow, and says where it then stands. */
@Component
public final class Standings {
    private final Transactions transactions;
    private final Authorities authorities;
    private final RequestStore requests;
    private final Outcomes outcomes;
    private final Deletions deletions;

    Standings(
            Transactions transactions,
            Authorities authorities,
            RequestStore requests,
            Outcomes outcomes,
            Deletions deletions) {
        this.transactions = transactions;
        this.authorities = authorities;
        this.requests = requests;
        this.outcomes = outcomes;
        this.deletions = deletions;
    }

    public Standing read(RequestId id) {
        return requests.find(id).orElseThrow(() -> unknown(id)).standing(authorities.current(), transactions.now());
    }

    /** Escalates, expires or unlocks it, if and only if that is due. */
    public Standing catchUp(RequestId id) {
        return transactions.deciding(transaction -> {
            StoredRequest stored = requests.lock(id).orElseThrow(() -> unknown(id));
            return standing(
                    transaction,
                    requests.save(transaction, stored, Deadlines.catchUp(stored.request(), transaction.now())));
        });
    }

    /** Takes the lock that cancel and veto take, so exactly one of them wins. Governance starts in {@link Enactments}. */
    public Standing start(RequestId id) {
        return transactions.deciding(transaction -> {
            StoredRequest stored = requests.lock(id).orElseThrow(() -> unknown(id));
            if (stored.terms().governs() || stored.request().state() != State.APPROVED) {
                return standing(transaction, stored);
            }
            Decision started = Lifecycle.start(transaction.authority(), stored.request(), transaction.now());
            Optional<Refusal> overCap = started.request().state() == State.APPLYING
                    ? deletions.overCap(transaction.authority().policy(), stored.deletesLeft(), List.of(State.APPLYING))
                    : Optional.empty();
            stored = requests.save(transaction, stored, started);
            return standing(
                    transaction,
                    overCap.isPresent() ? abandon(transaction, stored, Words.ENGLISH.of(overCap.get())) : stored);
        });
    }

    StoredRequest abandon(Transaction transaction, StoredRequest stored, String why) {
        return finish(transaction, outcomes.abandon(stored, why));
    }

    StoredRequest finish(Transaction transaction, StoredRequest stored) {
        return requests.save(transaction, stored, Lifecycle.finish(stored.request(), stored.counts()));
    }

    static Standing standing(Transaction transaction, StoredRequest stored) {
        return stored.standing(transaction.authority(), transaction.now());
    }

    static Refused unknown(RequestId id) {
        return new Refusal.NotFound(id.value()).refused();
    }
}
