package dev.countersign.cli.faults;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** What a {@link Cluster} stands on: PostgreSQL with a founded ledger and a shop, Temporal, and a way to run Countersign. */
interface Servers {
    Path SETUP = Path.of(System.getProperty("countersign.root"), "cli/src/test/resources/faults");

    Postgres postgres();

    String temporalAddress();

    /** Kills Temporal, and returns once it serves the namespace again. */
    void restartTemporal(boolean wiped) throws Exception;

    /** {@code part} is {@code web} or {@code worker}. */
    List<String> command(String part);

    Map<String, String> environment(String part);

    /** Fails unless the process on this port passes the health check that its supervisor would run. */
    default void checkHealth(String part, int port) throws Exception {}
}
