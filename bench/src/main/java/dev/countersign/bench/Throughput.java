package dev.countersign.bench;

import java.util.List;

/** How many one-row requests a second are acknowledged, and applied. */
final class Throughput {
    /** On two busy cores the JIT compiler takes thousands of requests to finish. */
    private static final int WARM_UP = 6_000;

    private static final int ROUNDS = 9;
    private static final int PER_ROUND = 400;

    private final Rig rig;
    private final Results results;
    private final Accounts accounts;

    Throughput(Rig rig, Results results) {
        this.rig = rig;
        this.results = results;
        this.accounts = new Accounts(rig.shop());
    }

    private record Rates(Contender contender, Samples acknowledged, Samples applied) {
        Rates(Contender contender) {
            this(contender, new Samples("a second"), new Samples("a second"));
        }
    }

    void measure() {
        results.figure("Start of `serve` to ready", Samples.figure(rig.product().startupSeconds()) + " s");
        results.figure("Resident memory after starting", rig.product().peakMemory());

        Ourselves ourselves = new Ourselves(rig);
        Rates ours = new Rates(ourselves);
        Rates flowable = new Rates(rig.own(new FlowableProcess(rig.database("flowable"), accounts)));
        Rates bare = new Rates(rig.own(new BareWorkflow(rig.temporal(), accounts)));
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
        results.figure("Peak resident memory, one-row requests", rig.product().peakMemory());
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
}
