package io.github.hashfilter.samples.tour;

import java.io.PrintStream;
import java.util.List;

/** Runs every program of the tour, or the one that is named. */
public final class Tour {
    private static final List<Stop> STOPS = List.of(
            new Stop("operators", SevenOperators.class, SevenOperators::main),
            new Stop("batch", BatchAndRowwise.class, BatchAndRowwise::main),
            new Stop("streams", ThreeStreams.class, ThreeStreams::main),
            new Stop("yield", YieldingTasks.class, YieldingTasks::main),
            new Stop("channel", ProducersAndConsumer.class, ProducersAndConsumer::main),
            new Stop("select", SelectLoop.class, SelectLoop::main),
            new Stop("deadlock", Deadlock.class, Deadlock::main),
            new Stop("scope", ScopedLookups.class, ScopedLookups::main),
            new Stop("race", CaughtRace.class, CaughtRace::main),
            new Stop("pipeline", SendersToFilter.class, SendersToFilter::main));

    private interface Program {
        void run(String[] args) throws InterruptedException;
    }

    private record Stop(String name, Class<?> source, Program program) {
        void show() throws InterruptedException {
            System.out.println("== " + name + ": samples/tour/src/main/java/"
                    + source.getName().replace('.', '/') + ".java");
            program.run(new String[0]);
            System.out.println();
        }
    }

    private Tour() {}

    public static void main(String[] args) throws InterruptedException {
        System.exit(run(System.err, args));
    }

    /** Returns the exit status. */
    static int run(PrintStream errors, String... args) throws InterruptedException {
        String usage = "usage: samples/run tour ["
                + String.join("|", STOPS.stream().map(Stop::name).toList()) + "]";
        String wanted = String.join(" ", args);
        if (wanted.equals("--help") || wanted.equals("-h")) {
            System.out.println(usage);
            return 0;
        }
        List<Stop> chosen = STOPS.stream()
                .filter(stop -> args.length == 0 || stop.name().equals(wanted))
                .toList();
        if (chosen.isEmpty()) {
            errors.println("tour: no program is named '" + wanted + "'");
            errors.println(usage);
            return 2;
        }
        for (Stop stop : chosen) {
            stop.show();
        }
        return 0;
    }
}
