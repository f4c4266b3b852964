package dev.countersign.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.Locale;

/** Times {@code verify} on two exports of one ledger, the second at least ten times as long as the first. */
final class Exports {
    private static final int ROUNDS = 3;

    private final Rig rig;
    private long smallEvents;

    Exports(Rig rig) {
        this.rig = rig;
    }

    void takeSmall() {
        smallEvents = export("small");
    }

    void compareWithLarge(Results results) {
        long largeEvents = export("large");
        Checks.equal("The large export is ten times the small", largeEvents >= 10 * smallEvents, true);
        Samples small = new Samples("s");
        Samples large = new Samples("s");
        for (int round = 0; round < ROUNDS; round++) {
            small.add(verify("small"));
            large.add(verify("large"));
        }
        results.atMost(
                12,
                String.format(Locale.ROOT, "`verify` on %,d events; against %,d", largeEvents, smallEvents),
                large,
                small);
    }

    private long export(String name) {
        rig.awaitSealed();
        try {
            Files.writeString(rig.scratch(name + ".checkpoint"), rig.api().get("/ledger/checkpoint"));
            Files.writeString(rig.scratch("verifier-key"), rig.api().get("/ledger/key"));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        rig.product().run(rig.scratch(name + ".jsonl"), "export");
        return rig.count("select count(*) from events");
    }

    private double verify(String name) {
        return Samples.seconds(() -> rig.product()
                .run(
                        rig.scratch("verdict"),
                        "verify",
                        "--file=" + rig.scratch(name + ".jsonl"),
                        "--checkpoint=" + rig.scratch(name + ".checkpoint"),
                        "--key=" + rig.scratch("verifier-key")));
    }
}
