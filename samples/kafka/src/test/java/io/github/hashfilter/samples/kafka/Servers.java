package io.github.hashfilter.samples.kafka;

import static org.awaitility.Awaitility.await;

import io.github.hashfilter.servers.LoopbackPostgres;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;

/** One broker and one database for all the tests, until the JVM exits. */
record Servers(Scratch scratch, String broker, Cluster cluster, LoopbackPostgres postgres) {
    static final Servers SHARED = start();

    private static Servers start() {
        Cleanup cleanup = Cleanup.alsoAtExit();
        try {
            Scratch scratch = cleanup.open(Scratch::create);
            String broker = cleanup.open(() -> LoopbackKafka.start(scratch)).address();
            LoopbackPostgres postgres = cleanup.open(LoopbackPostgres::start);
            Cluster cluster = cleanup.open(() -> Cluster.of(Map.of("bootstrap.servers", broker)));
            eventually(cluster::answers);
            return new Servers(scratch, broker, cluster, postgres);
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    /** Waits for the state of another process, which offers no latch. */
    static void eventually(Callable<Boolean> condition) {
        await().pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollInterval(Duration.ofMillis(50))
                .atMost(Duration.ofMinutes(2))
                .until(condition);
    }
}
