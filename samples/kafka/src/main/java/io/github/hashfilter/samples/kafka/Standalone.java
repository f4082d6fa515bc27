package io.github.hashfilter.samples.kafka;

import io.github.hashfilter.samples.kafka.consumer.LedgerService;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;

/** The consumer alone, on the user's own topic, until a signal. */
final class Standalone {
    private Standalone() {}

    static void run(Options options, String topic, Cleanup cleanup) throws Exception {
        String url = Objects.requireNonNull(options.database);
        Session.checkAnswers(url);
        ConnectionFactory database = ConnectionFactories.get(url);
        Map<String, Object> kafka = options.kafka(Objects.requireNonNull(options.broker));
        kafka.putIfAbsent("group.id", "hashfilter-ledger");
        String deadLetterTopic = topic + "-dead-letters";
        try (Cluster cluster = Cluster.of(kafka)) {
            cluster.checkAnswers();
            if (!cluster.hasTopic(topic)) {
                throw new DemoException("the broker has no topic " + topic);
            }
            if (!cluster.hasTopic(deadLetterTopic)) {
                cluster.createTopic(deadLetterTopic, 1);
            }
        }
        LedgerService.createTables(database).block();

        ConnectionPool pool = LedgerService.pool(database);
        cleanup.add(pool::dispose);
        // A signal waits for the consumer to leave its group, so that the others take its partitions at once.
        CountDownLatch left = new CountDownLatch(1);
        cleanup.add(left::await);
        try {
            System.out.println("Posting " + topic + " to the table ledger. Ctrl-C stops.");
            new LedgerService(kafka, topic, deadLetterTopic).run(LedgerService.postOnce(pool), cleanup::wasSignalled);
        } finally {
            left.countDown();
        }
    }
}
