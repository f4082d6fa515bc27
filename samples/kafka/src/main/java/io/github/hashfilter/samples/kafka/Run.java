package io.github.hashfilter.samples.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.samples.kafka.consumer.LedgerService;
import io.github.hashfilter.samples.kafka.consumer.Payment;
import io.r2dbc.spi.ConnectionFactory;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;

/** One side of the comparison: a group of two consumers, with its own ledger and dead-letter topic. */
record Run(Plan plan, Session session, List<ConsumerProcess> consumers) {

    /** What a run is to be. Its name is that of its group and of its schema. */
    record Plan(boolean filtered, String topic, Map<String, Object> kafka, String databaseUrl) {
        String name() {
            return topic.replace('-', '_') + (filtered ? "_filter" : "_plain");
        }

        String deadLetterTopic() {
            return topic + (filtered ? "-filter" : "-plain") + "-dead-letters";
        }

        String title() {
            return filtered ? "with the filter" : "without it";
        }
    }

    /** Makes its tables and its topic. The consumers are not yet started. */
    static Run prepare(Plan plan, Cluster cluster, Scratch scratch, Cleanup cleanup) throws Exception {
        ConnectionFactory database = Session.factory(plan.databaseUrl(), plan.name(), "demo");
        Session session = cleanup.open(() -> Session.open(database));
        session.execute("create schema " + plan.name());
        LedgerService.createTables(database).block();
        new Trap(session).install();
        cluster.createTopic(plan.deadLetterTopic(), 1);
        return new Run(
                plan,
                session,
                List.of(
                        cleanup.open(() -> new ConsumerProcess("consumer-1", plan, scratch)),
                        cleanup.open(() -> new ConsumerProcess("consumer-2", plan, scratch))));
    }

    /** Takes whatever was made of a run out of the user's database. */
    static void dropSchema(Plan plan) {
        try (Session session = Session.open(Session.factory(plan.databaseUrl(), plan.name(), "demo"))) {
            session.execute("drop schema if exists " + plan.name() + " cascade");
        }
    }

    /** Takes whatever was made of a run out of the user's broker. */
    static void deleteGroupAndTopic(Plan plan, Cluster cluster) throws InterruptedException, ExecutionException {
        if (cluster.hasTopic(plan.deadLetterTopic())) {
            cluster.deleteTopic(plan.deadLetterTopic());
        }
        cluster.deleteGroup(plan.name());
    }

    Trap trap() {
        return new Trap(session);
    }

    Audit audit(Payer payer, Cluster cluster) {
        List<Payment> ledger = session.query(
                "select payment_id, account, cents from ledger",
                row -> new Payment(
                        Session.value(row, 0, String.class),
                        Session.value(row, 1, String.class),
                        Session.value(row, 2, Long.class)));
        Set<String> deadLetters = cluster.read(plan.deadLetterTopic()).stream()
                .map(letter -> new String(letter.headers().lastHeader("source").value(), UTF_8))
                .collect(Collectors.toSet());
        return Audit.of(payer.payments(), ledger, payer.badRecords(), deadLetters);
    }
}
