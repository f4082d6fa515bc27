package io.github.hashfilter.samples.kafka;

import io.github.hashfilter.servers.LoopbackPostgres;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The story: two groups read the same payments and suffer the same kills, and only one has the filter. */
final class Demo {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Duration LOOK_AGAIN = Duration.ofMillis(50);
    /** Saving a consumer's classes costs about as much as it saves in this many starts. */
    private static final int KILLS_WORTH_AN_ARCHIVE = 8;

    private final Options options;
    private final Cleanup cleanup;
    private final long began = System.nanoTime();
    private final String topic = "hashfilter-demo-"
            + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextInt());
    private final List<Run> runs = new ArrayList<>();
    private @Nullable LoopbackKafka ownBroker;

    Demo(Options options, Cleanup cleanup) {
        this.options = options;
        this.cleanup = cleanup;
    }

    /** Returns whether the ledger with the filter is right. */
    boolean run() throws Exception {
        if (options.database != null) {
            Session.checkAnswers(options.database);
        }
        Scratch scratch = cleanup.open(Scratch::create);
        Cluster cluster = cluster(scratch);
        String databaseUrl = options.database != null ? options.database : startDatabase();
        await("the broker", cluster::answers);
        prepare(cluster, databaseUrl, scratch);
        Payer payer = cleanup.open(() -> new Payer(cluster.config(), topic));

        startConsumers(cluster, payer);
        for (int index = 0; index < options.kills; index++) {
            kill(index, payer);
        }
        awaitAllCommitted(cluster, payer);
        runs.forEach(run -> run.consumers().forEach(ConsumerProcess::close));
        return report(cluster, payer);
    }

    private Cluster cluster(Scratch scratch) throws Exception {
        String given = options.broker;
        if (given != null) {
            Cluster cluster = cleanup.open(() -> Cluster.of(options.kafka(given)));
            cluster.checkAnswers();
            return cluster;
        }
        LoopbackKafka broker = cleanup.open(() -> LoopbackKafka.start(scratch));
        ownBroker = broker;
        progress("Starting Kafka on " + broker.address());
        return cleanup.open(() -> Cluster.of(options.kafka(broker.address())));
    }

    private String startDatabase() throws Exception {
        String url = cleanup.open(LoopbackPostgres::start).r2dbcUrl();
        progress("Started PostgreSQL at " + url);
        return url;
    }

    private void prepare(Cluster cluster, String databaseUrl, Scratch scratch) throws Exception {
        cluster.createTopic(topic, Payer.PARTITIONS);
        if (options.broker != null) {
            cleanup.add(() -> cluster.deleteTopic(topic));
        }
        for (boolean filtered : options.filterOnly ? List.of(true) : List.of(true, false)) {
            Run.Plan plan = new Run.Plan(filtered, topic, cluster.config(), databaseUrl);
            if (options.broker != null) {
                cleanup.add(() -> Run.deleteGroupAndTopic(plan, cluster));
            }
            if (options.database != null) {
                cleanup.add(() -> Run.dropSchema(plan));
            }
            runs.add(Run.prepare(plan, cluster, scratch, cleanup));
        }
    }

    private void startConsumers(Cluster cluster, Payer payer) throws Exception {
        ConsumerProcess recorder = options.kills >= KILLS_WORTH_AN_ARCHIVE
                ? runs.getFirst().consumers().getFirst()
                : null;
        for (Run run : runs) {
            for (ConsumerProcess consumer : run.consumers()) {
                if (consumer == recorder) {
                    consumer.startRecordingClasses();
                } else {
                    consumer.start();
                }
            }
        }
        progress("Started two consumers with the filter" + (options.filterOnly ? "" : ", and two without it"));
        for (Run run : runs) {
            await(
                    "the consumers to share the partitions",
                    () -> cluster.isSharedBy(run.plan().name(), 2));
        }
        payer.send(options.payments);
        awaitAllCommitted(cluster, payer);
        if (recorder != null) {
            recorder.terminate();
            recorder.start();
        }
    }

    private void kill(int index, Payer payer) throws Exception {
        List<Kill> kills = runs.stream().map(run -> new Kill(run, index)).toList();
        payer.send(options.payments);
        await("a batch to kill", () -> {
            boolean done = true;
            for (Kill kill : kills) {
                done &= kill.advance();
            }
            return done;
        });
        kills.forEach(kill -> progress((index + 1) + "/" + options.kills + " " + kill.outcome()));
    }

    private void awaitAllCommitted(Cluster cluster, Payer payer) throws Exception {
        for (Run run : runs) {
            await(
                    "the offsets to be committed",
                    () -> cluster.committed(run.plan().name()) == payer.records());
        }
        progress(String.format(Locale.ROOT, "Offsets are committed for all %,d records", payer.records()));
    }

    private boolean report(Cluster cluster, Payer payer) {
        List<Audit> audits = runs.stream().map(run -> run.audit(payer, cluster)).toList();
        System.out.printf(
                Locale.ROOT,
                "%n%,d payments, %,d resends, %,d bad records, %,d kills%n%n%12s",
                payer.payments().size(),
                payer.resends(),
                payer.badRecords().size(),
                options.kills,
                "");
        runs.forEach(run -> System.out.printf("%17s", run.plan().title()));
        System.out.println();
        printRow("ledger rows", audits, Audit::rows);
        printRow("lost", audits, Audit::lost);
        printRow("doubled", audits, Audit::doubled);
        printRow("wrong", audits, Audit::wrong);
        printRow("dead letters", audits, Audit::deadLetters);
        boolean right = audits.getFirst().isRight();
        System.out.printf("%nWith the filter, the ledger is %s.%n", right ? "right" : "WRONG");
        return right;
    }

    private static void printRow(String name, List<Audit> audits, ToIntFunction<Audit> figure) {
        System.out.printf("%-12s", name);
        audits.forEach(audit -> System.out.printf(Locale.ROOT, "%,17d", figure.applyAsInt(audit)));
        System.out.println();
    }

    private void progress(String message) {
        System.out.printf(Locale.ROOT, "%5.1f s  %s%n", (System.nanoTime() - began) / 1e9, message);
    }

    /** Fails as soon as a child has died, so that the wait does not hide why. */
    private void await(String what, Callable<Boolean> done) throws Exception {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!done.call()) {
            Thread.sleep(LOOK_AGAIN);
            if (ownBroker != null) {
                ownBroker.checkAlive();
            }
            runs.forEach(run -> run.consumers().forEach(ConsumerProcess::checkAlive));
            if (System.nanoTime() - deadline > 0) {
                throw new DemoException("gave up waiting for " + what + " after " + PATIENCE.toSeconds() + " s");
            }
        }
    }
}
