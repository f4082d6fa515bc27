package io.github.hashfilter.samples.benchmarks.channel;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.samples.benchmarks.channel.CoroutineTransfer.Dispatcher;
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
    private static final List<Integer> SENDERS = List.of(1, 4);

    private ChannelSuite() {}

    public static void buffered(Plan plan) {
        Comparison table = new Comparison(
                plan,
                "Send and receive, capacity 1024: ns per item",
                "Channel",
                "ArrayBlockingQueue",
                "Kotlin",
                "Kotlin, serial",
                "bare JCTools");
        for (Threads threads : Threads.values()) {
            for (int senders : SENDERS) {
                Function<Pipe.Kind, Trial> blocking = transfer("buffered", threads, senders);
                table.row(
                        nameOf(threads) + ", " + senders + " sending",
                        blocking.apply(Pipe.Kind.CHANNEL),
                        blocking.apply(Pipe.Kind.JDK_QUEUE),
                        coroutines("buffered", Dispatcher.DEFAULT, senders),
                        coroutines("buffered", Dispatcher.SERIAL, senders),
                        blocking.apply(Pipe.Kind.BARE_JCTOOLS));
            }
        }
        table.print();
    }

    public static void rendezvous(Plan plan) {
        Comparison table = new Comparison(
                plan,
                "Send and receive at a rendezvous: ns per item",
                "Channel",
                "fair SynchronousQueue",
                "Kotlin",
                "Kotlin, serial");
        for (Threads threads : Threads.values()) {
            for (int senders : SENDERS) {
                Function<Pipe.Kind, Trial> blocking = transfer("rendezvous", threads, senders);
                table.row(
                        nameOf(threads) + ", " + senders + " sending",
                        blocking.apply(Pipe.Kind.CHANNEL).ifLibraryHas(Channel.class, "rendezvous", Trial.NONE),
                        blocking.apply(Pipe.Kind.JDK_QUEUE),
                        coroutines("rendezvous", Dispatcher.DEFAULT, senders),
                        coroutines("rendezvous", Dispatcher.SERIAL, senders));
            }
        }
        table.print();
    }

    public static void flux(Plan plan) {
        Comparison reactive = new Comparison(
                plan,
                "Threads into a Flux, capacity 1024: ns per item",
                "asFlux()",
                "Sinks, yield and retry",
                "Sinks, spin and retry",
                "The subscriber alone");
        for (int senders : SENDERS) {
            Function<String, Trial> trial =
                    method -> Trial.time(ReactiveTransfer.class, method, Map.of("senders", senders));
            reactive.row(
                    senders + " sending",
                    trial.apply("channel"),
                    trial.apply("sinkYielding"),
                    trial.apply("sinkSpinning"),
                    senders == 1 ? trial.apply("subscriberAlone") : Trial.NONE);
        }
        reactive.print();
    }

    public static void select(Plan plan) {
        Comparison table = new Comparison(plan, "A select over two channels: ns per item", "Select");
        table.row("An item is ready, with its send", Trial.time(Selecting.class, "ready", Map.of()));
        table.row("A thread sends to each", Trial.time(Selecting.class, "fed", Map.of()));
        table.print();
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
        overheads.row(
                "The same after 17,000 items",
                overhead("longTrickle").apply(Pipe.Kind.CHANNEL),
                overhead("longTrickle").apply(Pipe.Kind.JDK_QUEUE),
                Trial.NONE);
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

    private static Trial coroutines(String method, Dispatcher dispatcher, int senders) {
        return Trial.time(CoroutineTransfer.class, method, Map.of("dispatcher", dispatcher, "senders", senders));
    }

    private static Function<Pipe.Kind, Trial> overhead(String method) {
        return kind -> Trial.measured(Overheads.class, method, Map.of("kind", kind));
    }

    private static String nameOf(Threads threads) {
        return threads.name().toLowerCase(Locale.ROOT) + " threads";
    }
}
