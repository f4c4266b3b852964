package dev.countersign.cli.embedded;

import io.grpc.Server;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.temporal.internal.testservice.GRPCServerHelper;
import io.temporal.internal.testservice.TestServicesStarter;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * The SDK's test server running in real time, for a demo on a machine with no Temporal binary. It has no UI, cannot
 * list workflows, and forgets them when it stops.
 */
public final class InProcessTemporal {
    private static final boolean LOCK_TIME_SKIPPING = true;
    private static final long START_AT_THE_PRESENT = 0;

    private InProcessTemporal() {}

    /** The SDK's own {@code createPortBoundServer} listens on every interface, so its services are bound here instead. */
    public static TemporalAddress start(Lifetime lifetime) {
        TestServicesStarter services = lifetime.own(new TestServicesStarter(LOCK_TIME_SKIPPING, START_AT_THE_PRESENT));
        try {
            NettyServerBuilder builder = NettyServerBuilder.forAddress(Ports.loopback(0))
                    .permitKeepAliveTime(10, TimeUnit.SECONDS)
                    .permitKeepAliveWithoutCalls(true);
            GRPCServerHelper.registerServicesAndHealthChecks(services.getServices(), builder);
            Server server = builder.build().start();
            lifetime.<AutoCloseable>own(() -> server.shutdownNow().awaitTermination(10, TimeUnit.SECONDS));
            return new TemporalAddress(Ports.LOOPBACK + ":" + server.getPort(), Optional.empty());
        } catch (IOException failure) {
            throw new StartupFailure("Cannot start the in-process Temporal", failure);
        }
    }
}
