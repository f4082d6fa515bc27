package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.samples.benchmarks.harness.Comparison;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.harness.Threads;
import io.github.hashfilter.samples.benchmarks.harness.Trial;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** The channel tables. */
public final class ChannelSuite {
    private ChannelSuite() {}

    public static void throughput(Plan plan) {
        Comparison blocking = table(plan, "Blocking send and receive, capacity 1024: ns per item");
        for (Threads threads : Threads.values()) {
            for (int senders : List.of(1, 4)) {
                blocking.row(
                        nameOf(threads) + ", " + senders + " sending",
                        Pipe.Kind.values(),
                        transfer("throughput", threads, senders));
            }
        }
        blocking.print();

        Comparison reactive = new Comparison(
                plan,
                "Threads into a Flux, capacity 1024: ns per item",
                "asFlux()",
                "Sinks, yield and retry",
                "Sinks, spin and retry");
        for (int senders : List.of(1, 4)) {
            reactive.row(
                    senders + " sending",
                    new String[] {"channel", "sinkYielding", "sinkSpinning"},
                    method -> Trial.time(ReactiveTransfer.class, method, Map.of("senders", senders)));
        }
        reactive.print();
    }

    public static void costs(Plan plan) {
        Comparison latency = table(plan, "Ping-pong, capacity 1: ns per round trip");
        for (Threads threads : Threads.values()) {
            latency.row(nameOf(threads), Pipe.Kind.values(), transfer("pingPong", threads, 1));
        }
        latency.print();

        Comparison overheads = table(plan, "Overheads");
        overheads.row("Receiver's CPU while idle, ms per second", Pipe.Kind.values(), overhead("idle"));
        overheads.row("The same at 1,000 items a second", Pipe.Kind.values(), overhead("trickle"));
        overheads.row("Bytes allocated per send, with room", Pipe.Kind.values(), overhead("garbage"));
        overheads.print();
    }

    private static Comparison table(Plan plan, String title) {
        return new Comparison(plan, title, "Channel", "ArrayBlockingQueue", "bare JCTools");
    }

    private static Function<Pipe.Kind, Trial> transfer(String method, Threads threads, int senders) {
        return kind -> Trial.time(
                BlockingTransfer.class, method, Map.of("kind", kind, "threads", threads, "senders", senders));
    }

    private static Function<Pipe.Kind, Trial> overhead(String method) {
        return kind -> Trial.measured(Overheads.class, method, Map.of("kind", kind));
    }

    private static String nameOf(Threads threads) {
        return threads.name().toLowerCase(Locale.ROOT) + " threads";
    }
}
