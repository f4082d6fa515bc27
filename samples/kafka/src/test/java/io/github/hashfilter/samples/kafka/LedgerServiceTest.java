package io.github.hashfilter.samples.kafka;

import static io.github.hashfilter.samples.kafka.Servers.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.github.hashfilter.samples.kafka.consumer.LedgerService;
import io.r2dbc.pool.ConnectionPool;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The consumer, on threads of this JVM, against real servers. */
@Timeout(180)
class LedgerServiceTest {
    private static final AtomicInteger TOPICS = new AtomicInteger();

    private final Servers servers = Servers.SHARED;
    private final Cluster cluster = servers.cluster();
    private final Cleanup cleanup = new Cleanup();
    private final Run.Plan plan = new Run.Plan(
            true,
            "payments" + TOPICS.incrementAndGet(),
            cluster.config(),
            servers.postgres().r2dbcUrl());
    private Run run;
    private Payer payer;

    @BeforeEach
    void prepare() throws Exception {
        cluster.createTopic(plan.topic(), Payer.PARTITIONS);
        cleanup.add(() -> Run.dropSchema(plan));
        run = Run.prepare(plan, cluster, servers.scratch(), cleanup);
        payer = cleanup.open(() -> new Payer(cluster.config(), plan.topic()));
    }

    @AfterEach
    void close() {
        cleanup.close();
    }

    @Test
    void aSlowDatabaseCostsNoPartitionsAndCommitsNoOffsets() throws Exception {
        Member member = startAndHoldABatch(Map.of("max.poll.interval.ms", 2000));
        List<String> before = memberIds();
        payer.send(100);

        // A turn with a batch in flight takes 0.2 s, so these outlast the interval.
        member.turns.drainPermits();
        member.turns.acquire(14);

        assertThat(memberIds()).hasSize(1).isEqualTo(before);
        assertThat(member.batches).hasValue(1);
        assertThat(cluster.committed(plan.name())).isZero();
        run.trap().release();
        assertLedgerBecomesRight(run);
    }

    @ParameterizedTest
    @ValueSource(strings = {"classic", "consumer"})
    void aRebalanceWithABatchInFlightLosesAndDoublesNothing(String protocol) throws Exception {
        Map<String, Object> config = protocol.equals("classic")
                ? Map.of("group.protocol", protocol, "heartbeat.interval.ms", 100)
                : Map.of("group.protocol", protocol);
        Member first = startAndHoldABatch(config);

        start("second", config);
        eventually(() -> cluster.isSharedBy(plan.name(), 2));
        String waiting =
                "select count(*) from pg_stat_activity where application_name = 'second' and wait_event_type = 'Lock'";
        eventually(() -> run.session().number(waiting) == 1);

        assertThat(first.batches).hasValue(1);
        assertThat(cluster.committed(plan.name())).isZero();
        run.trap().release();
        assertLedgerBecomesRight(run);
    }

    @Test
    void aBatchOutlivesARestartOfTheDatabase() throws Exception {
        startAndHoldABatch(Map.of());

        servers.postgres().restart();

        Session session = cleanup.open(() -> Session.open(Session.factory(plan.databaseUrl(), plan.name(), "test")));
        assertLedgerBecomesRight(new Run(plan, session, List.of()));
    }

    @Test
    void whatIsNotAPaymentBecomesADeadLetter() throws Exception {
        send("a,ann,1\0", null, "x".repeat(5000), "a,ann,9223372036854775808");

        start("only", Map.of("max.request.size", 2000));

        eventually(() -> cluster.committed(plan.name()) == 4);
        String source = plan.topic() + "-0@";
        assertThat(cluster.read(plan.deadLetterTopic()))
                .extracting(
                        letter -> header(letter, "source"),
                        letter -> header(letter, "reason"),
                        letter -> letter.value() == null ? null : new String(letter.value(), UTF_8))
                .containsExactlyInAnyOrder(
                        tuple(source + 0, "the value is not id,account,cents", "a,ann,1\0"),
                        tuple(source + 1, "the record has no value", null),
                        tuple(source + 2, "the value is not id,account,cents", null),
                        tuple(source + 3, "the value is not id,account,cents", "a,ann,9223372036854775808"));
        assertThat(run.session().number("select count(*) from ledger")).isZero();
    }

    @Test
    void aDeadLetterThatIsNotAcknowledgedCommitsNoOffsets() throws Exception {
        cluster.deleteTopic(plan.deadLetterTopic());
        send("a,ann,1", "not a payment");

        Member member = start("only", Map.of("max.block.ms", 200));

        assertThatThrownBy(member.task::get).hasMessageContaining(plan.deadLetterTopic());
        assertThat(cluster.committed(plan.name())).isZero();
    }

    @Test
    void aLastingFaultStopsTheConsumerAndCommitsNothing() throws Exception {
        run.session().execute("alter table ledger add constraint no_refunds check (cents > 0)");
        send("a,ann,-1");

        Member member = start("only", Map.of());

        assertThatThrownBy(member.task::get).hasMessageContaining("no_refunds");
        assertThat(cluster.committed(plan.name())).isZero();
        assertThat(run.session().number("select count(*) from hashfilter_keys")).isZero();
    }

    private Member startAndHoldABatch(Map<String, Object> config) throws Exception {
        run.trap().arm("first", Trap.Moment.BEFORE_COMMIT);
        payer.send(100);
        Member member = start("first", config);
        eventually(() -> run.trap().held().isPresent());
        return member;
    }

    private void assertLedgerBecomesRight(Run audited) {
        eventually(() -> cluster.committed(plan.name()) == payer.records());
        assertThat(audited.audit(payer, cluster))
                .isEqualTo(new Audit(
                        payer.payments().size(), 0, 0, 0, payer.badRecords().size(), true));
    }

    private Member start(String name, Map<String, Object> config) throws Exception {
        Map<String, Object> kafka = new HashMap<>(cluster.config());
        kafka.putAll(config);
        kafka.put("group.id", plan.name());
        kafka.put("fetch.max.wait.ms", 50);
        ConnectionPool pool = LedgerService.pool(Session.factory(plan.databaseUrl(), plan.name(), name));
        cleanup.add(pool::dispose);
        return cleanup.open(() -> new Member(new LedgerService(kafka, plan.topic(), plan.deadLetterTopic()), pool));
    }

    private void send(String... values) throws Exception {
        try (var producer = new KafkaProducer<>(cluster.config(), new StringSerializer(), new StringSerializer())) {
            for (String value : values) {
                producer.send(new ProducerRecord<>(plan.topic(), 0, null, value))
                        .get();
            }
        }
    }

    private List<String> memberIds() throws Exception {
        return cluster
                .admin()
                .describeConsumerGroups(List.of(plan.name()))
                .all()
                .get()
                .get(plan.name())
                .members()
                .stream()
                .map(MemberDescription::consumerId)
                .toList();
    }

    private static String header(ConsumerRecord<?, ?> letter, String name) {
        return new String(letter.headers().lastHeader(name).value(), UTF_8);
    }

    /** A running consumer, which counts its batches and the turns of its loop. */
    private static final class Member implements AutoCloseable {
        final AtomicInteger batches = new AtomicInteger();
        final Semaphore turns = new Semaphore(0);
        final FutureTask<Void> task;
        private final Thread thread;
        private volatile boolean stopped;

        Member(LedgerService service, ConnectionPool pool) {
            var postOnce = LedgerService.postOnce(pool);
            task = new FutureTask<>(() -> {
                service.run(
                        payments -> {
                            batches.incrementAndGet();
                            return postOnce.apply(payments);
                        },
                        () -> {
                            turns.release();
                            return stopped;
                        });
                return null;
            });
            thread = Thread.ofPlatform().start(task);
        }

        @Override
        public void close() {
            stopped = true;
            eventually(() -> !thread.isAlive());
        }
    }
}
