package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.harness.Table;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The channel tables. */
public final class ChannelSuite {
    private ChannelSuite() {}

    public static void throughput(Jmh jmh) {
        Table blocking = table("Blocking send and receive, capacity 1024: ns per item");
        for (Threads threads : Threads.values()) {
            for (int senders : List.of(1, 4)) {
                blocking.compare(
                        nameOf(threads) + ", " + senders + " sending", transfer(jmh, "throughput", threads, senders));
            }
        }
        blocking.print();

        Table reactive = new Table(
                "Threads into a Flux, capacity 1024: ns per item (and times ours)",
                "Work",
                "asFlux()",
                "Sinks, yield and retry",
                "Sinks, spin and retry");
        for (int senders : List.of(1, 4)) {
            Map<String, ?> params = Map.of("senders", senders);
            reactive.compare(
                    senders + " sending",
                    jmh.scores(ReactiveTransfer.class, params, "channel", "sinkYielding", "sinkSpinning"));
        }
        reactive.print();
    }

    public static void costs(Jmh jmh) {
        Table latency = table("Ping-pong, capacity 1: ns per round trip");
        for (Threads threads : Threads.values()) {
            latency.compare(nameOf(threads), transfer(jmh, "pingPong", threads, 1));
        }
        latency.print();

        Table overheads = new Table("Overheads", "Work", "Channel", "ArrayBlockingQueue", "bare JCTools");
        overhead(jmh, overheads, "Receiver's CPU while idle, ms per second", "idle");
        overhead(jmh, overheads, "The same at 1,000 items a second", "trickle");
        overhead(jmh, overheads, "Bytes allocated per send, with room", "garbage");
        overheads.print();
    }

    private static void overhead(Jmh jmh, Table table, String work, String method) {
        double[] values =
                jmh.inTurn(kind -> jmh.measured(Overheads.class, method, Map.of("kind", kind)), Pipe.Kind.values());
        table.row(work, Table.number(values[0]), Table.number(values[1]), Table.number(values[2]));
    }

    private static Table table(String title) {
        return new Table(title + " (and times ours)", "Work", "Channel", "ArrayBlockingQueue", "bare JCTools");
    }

    private static double[] transfer(Jmh jmh, String method, Threads threads, int senders) {
        return jmh.inTurn(
                kind -> jmh.score(
                        BlockingTransfer.class, method, Map.of("kind", kind, "threads", threads, "senders", senders)),
                Pipe.Kind.values());
    }

    private static String nameOf(Threads threads) {
        return threads.name().toLowerCase(Locale.ROOT) + " threads";
    }
}
