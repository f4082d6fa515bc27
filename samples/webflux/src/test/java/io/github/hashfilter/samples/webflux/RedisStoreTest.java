package io.github.hashfilter.samples.webflux;

import static io.github.hashfilter.samples.webflux.RunningService.PATIENCE;
import static io.github.hashfilter.samples.webflux.RunningService.atOnce;
import static io.github.hashfilter.samples.webflux.RunningService.events;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.servers.LoopbackRedis;
import io.lettuce.core.RedisClient;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class RedisStoreTest extends StoreContract {
    private LoopbackRedis redis;
    private String address;

    @BeforeAll
    void start() {
        redis = LoopbackRedis.start();
        address = redis.url();
        service = instance();
    }

    @AfterAll
    void stopRedis() {
        service.close();
        redis.close();
    }

    private RunningService instance() {
        return new RunningService("--sample.store=redis", "--sample.redis=" + address);
    }

    @Test
    void twoInstancesShareTheirSets() {
        try (RunningService other = instance()) {
            String lines = events("shared", 5000);
            var tallies =
                    atOnce(2, () -> service.upload(lines, 200)).mergeWith(atOnce(2, () -> other.upload(lines, 200)));
            assertThat(tallies.map(Tally::fresh).reduce(Long::sum).block(PATIENCE))
                    .isEqualTo(5000);
            var orders =
                    atOnce(2, () -> service.order("shared", 1)).mergeWith(atOnce(2, () -> other.order("shared", 1)));
            assertThat(orders.collectList().block(PATIENCE)).containsExactlyInAnyOrder(201, 200, 200, 200);
        }
    }

    @Test
    void answers503WhileRedisIsFullAndThenRecovers() {
        try (RedisClient client = RedisClient.create(address)) {
            var admin = client.connect().sync();
            admin.configSet("maxmemory", "1");
            try {
                assertThat(service.upload(events("refused", 3), 503).fresh()).isZero();
                assertThat(service.order("refused", 1)).isEqualTo(503);
            } finally {
                admin.configSet("maxmemory", "0");
            }
        }
        assertThat(service.upload(events("refused", 3), 200).fresh()).isEqualTo(3);
        assertThat(service.order("refused", 1)).isEqualTo(201);
    }

    @Test
    void startsAServerOfItsOwnWithoutAnAddress() {
        assertThat(service.order("own", 1)).isEqualTo(201);
        try (RunningService alone = new RunningService("--sample.store=redis")) {
            assertThat(alone.order("own", 1)).isEqualTo(201);
            assertThat(alone.order("own", 1)).isEqualTo(200);
        }
    }

    @Test
    void anAddressNeedsItsStore() {
        assertThatThrownBy(() ->
                        new RunningService("--sample.redis=" + address, "--logging.level.org.springframework=off"))
                .rootCause()
                .hasMessage("--sample.redis needs --sample.store=redis");
    }
}
