package dev.countersign.bench;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** One-row requests: how many a second, and how soon after the last vote the row changes. */
final class SmallRequests {
    private static final int WARM_UP = 1_000;
    private static final int ROUNDS = 3;
    private static final int PER_ROUND = 400;
    private static final int IDLE_SAMPLES = 40;
    private static final int QUEUED = 1_000;
    private static final int QUEUED_SAMPLES = 21;

    /** The pause that makes a machine idle before a last vote. */
    private static final Duration QUIET = Duration.ofMillis(150);

    private final Rig rig;
    private final Results results;
    private final Accounts accounts;
    private final Ourselves ourselves;

    SmallRequests(Rig rig, Results results) {
        this.rig = rig;
        this.results = results;
        this.accounts = new Accounts(rig.shop());
        this.ourselves = new Ourselves(rig);
    }

    private record Rates(Contender contender, Samples acknowledged, Samples applied) {
        Rates(Contender contender) {
            this(contender, new Samples("a second"), new Samples("a second"));
        }
    }

    void measure() {
        results.figure("Start of `serve` to ready", Samples.figure(rig.product().startupSeconds()) + " s");
        results.figure("Resident memory after starting", rig.product().peakMemory());
        Contender bare = rig.own(new BareWorkflow(rig.temporal(), accounts));
        throughput(rig.own(new FlowableProcess(rig.database("flowable"), accounts)), bare);
        idleLatency(bare);
        rollbackBehindAQueue();
        results.figure("Peak resident memory, one-row requests", rig.product().peakMemory());
    }

    private void throughput(Contender flowableProcess, Contender bareWorkflow) {
        Rates ours = new Rates(ourselves);
        Rates flowable = new Rates(flowableProcess);
        Rates bare = new Rates(bareWorkflow);
        List<Rates> all = List.of(ours, flowable, bare);
        all.forEach(each -> round(new Rates(each.contender()), WARM_UP));
        Samples votes = ourselves.timeVotes();
        for (int round = 0; round < ROUNDS; round++) {
            all.forEach(each -> round(each, PER_ROUND));
        }
        results.atLeast(
                1,
                "Submit and two votes, acknowledged; against Flowable",
                ours.acknowledged(),
                flowable.acknowledged());
        results.atLeast(0.7, "Whole lifecycles; against the bare workflow", ours.applied(), bare.applied());
        results.figure(
                "Vote latency under that load",
                votes + ", 99th percentile " + Samples.figure(votes.percentile(99)) + " ms");
    }

    private void round(Rates rates, int requests) {
        long expected = accounts.total() + requests;
        double sending = Samples.seconds(() -> Clients.send(rates.contender(), requests));
        double draining =
                Samples.seconds(() -> Checks.until("every credit is applied", () -> accounts.total() >= expected));
        rates.contender().awaitIdle();
        Checks.equal("The sum of credits", accounts.total(), expected);
        rates.acknowledged().add(requests / sending);
        rates.applied().add(requests / (sending + draining));
    }

    private void idleLatency(Contender bareWorkflow) {
        Samples ours = new Samples("ms");
        Samples bare = new Samples("ms");
        for (int sample = 0; sample < IDLE_SAMPLES; sample++) {
            ours.add(whenIdle(ourselves.bringToLastVote(1, Accounts.WATCHED), 1));
            bare.add(whenIdle(bareWorkflow.bringToLastVote(1, Accounts.WATCHED), 1));
        }
        results.atMost(4, "Last vote to applied row, idle; against the bare workflow", ours, bare);
    }

    private void rollbackBehindAQueue() {
        Samples idle = new Samples("ms");
        for (Runnable lastVote : rollbacks(IDLE_SAMPLES)) {
            idle.add(whenIdle(lastVote, -1));
        }
        Samples queued = new Samples("ms");
        for (Runnable lastVote : rollbacks(QUEUED_SAMPLES)) {
            while (rig.count("select count(*) from requests where open and state = 'approved'") < QUEUED) {
                Clients.send(ourselves, QUEUED / 10);
            }
            queued.add(accounts.millisUntilChanged(lastVote, -1));
        }
        ourselves.awaitIdle();
        results.atMost(20, "Last vote to undone row, 1,000 approved requests queued; against idle", queued, idle);
    }

    /** Rollbacks of credits to the watched account, each one vote short. */
    private List<Runnable> rollbacks(int count) {
        Api api = rig.api();
        List<Runnable> lastVotes = new ArrayList<>();
        for (int made = 0; made < count; made++) {
            Api.Submitted credit = api.credit(2, Accounts.WATCHED);
            api.vote(1, credit);
            api.vote(2, credit);
            api.awaitApplied(credit, 1);
            Api.Submitted rollback = api.rollBack(credit);
            api.vote(1, rollback);
            lastVotes.add(() -> api.vote(2, rollback));
        }
        return lastVotes;
    }

    private double whenIdle(Runnable lastVote, int change) {
        LockSupport.parkNanos(QUIET.toNanos());
        return accounts.millisUntilChanged(lastVote, change);
    }
}
