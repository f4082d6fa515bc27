package io.github.hashfilter.redis;

import io.github.hashfilter.servers.LoopbackRedis;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RedisServerTest extends RedisFaultContract {
    @RegisterExtension
    static final RedisNodes SERVER = new RedisNodes(1);

    RedisServerTest() {
        super(SERVER);
    }

    @Test
    void deadServerFailsTheStream() {
        LoopbackRedis doomed = LoopbackRedis.start();
        try (RedisLink link = new RedisLink(List.of(doomed.port()), List.of(doomed.port()))) {
            doomed.close();
            assertTimesOut(newOnes(impatient(link), numbers(100)));
            assertTimesOut(impatient(link).claim("a").flux());
            assertTimesOut(impatient(link).claimAll(numbers(100)).flux());
        }
    }
}
