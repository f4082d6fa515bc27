package io.github.hashfilter.samples.kafka.consumer;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.postgres.PostgresSharedSet;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.R2dbcException;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;

/**
 * Joins Kafka, the filter and the ledger.
 *
 * @param kafka the clients' settings, with at least {@code bootstrap.servers} and {@code group.id}
 */
public record LedgerService(Map<String, Object> kafka, String topic, String deadLetterTopic) {
    private static final Logger log = LoggerFactory.getLogger(LedgerService.class);

    /** The SQLSTATE classes of bad data, a broken constraint, a refused login, no such database, and bad SQL. */
    private static final List<String> LASTING_FAULTS = List.of("22", "23", "28", "3D", "3F", "42");

    private static final Retry WHILE_DATABASE_IS_AWAY = Retry.backoff(Long.MAX_VALUE, Duration.ofMillis(100))
            .maxBackoff(Duration.ofSeconds(5))
            .filter(LedgerService::mayPass)
            .doBeforeRetry(retry -> log.warn("Trying the batch again: {}", String.valueOf(retry.failure())));

    /** Returns a function that posts the new payments of a batch, in one transaction with their ids. */
    public static Function<List<Payment>, Mono<Void>> postOnce(ConnectionFactory database) {
        PostgresSharedSet<String> posted = postedIds(database);
        HashFilter<Payment> filter = HashFilter.on(posted, Payment::id);
        Ledger ledger = new Ledger(posted.connectionFactory());
        // Safe even if a commit's reply was lost: the next try finds the ids in the set.
        return payments -> filter.runBatchOnce(payments, ledger::post).retryWhen(WHILE_DATABASE_IS_AWAY);
    }

    public static Mono<Void> createTables(ConnectionFactory database) {
        return postedIds(database).createTable().then(new Ledger(database).createTable());
    }

    /** Returns a pool of one connection, which is all that one batch at a time needs. */
    public static ConnectionPool pool(ConnectionFactory database) {
        return new ConnectionPool(ConnectionPoolConfiguration.builder(database)
                .initialSize(1)
                .maxSize(1)
                .build());
    }

    /** Hands each batch to {@code post}, on this thread, until it is told to stop or a batch fails. */
    public void run(Function<List<Payment>, Mono<Void>> post, BooleanSupplier stopped)
            throws InterruptedException, ExecutionException {
        Map<String, Object> config = new HashMap<>(kafka);
        config.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
        config.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
        config.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
        config.put(ProducerConfig.ACKS_CONFIG, "all");
        try (var producer = new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
                var consumer = new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer())) {
            new PaymentConsumer(consumer, post, new DeadLetters(producer, deadLetterTopic)).run(topic, stopped);
        }
    }

    private static PostgresSharedSet<String> postedIds(ConnectionFactory database) {
        return PostgresSharedSet.builder(database, "payments", KeyCodec.strings())
                .build();
    }

    /** Whether the error came from the database or the way to it, and waiting may cure it. */
    private static boolean mayPass(Throwable error) {
        for (Throwable cause = error; cause != null; cause = cause.getCause()) {
            if (cause instanceof R2dbcException sql) {
                String state = sql.getSqlState();
                return state == null || LASTING_FAULTS.stream().noneMatch(state::startsWith);
            }
            if (cause instanceof IOException) {
                return true;
            }
        }
        return false;
    }
}
