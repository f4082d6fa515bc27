package io.github.hashfilter.redis;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RedisServerTest extends RedisFaultContract {
    @RegisterExtension
    static final LoopbackRedis SERVER = new LoopbackRedis(1);

    RedisServerTest() {
        super(SERVER);
    }

    @Test
    void deadServerFailsTheStream() throws IOException {
        LoopbackRedis doomed = new LoopbackRedis(1);
        doomed.beforeAll(null);
        try {
            doomed.nodes.get(0).process().destroyForcibly().onExit().join();
            assertTimesOut(newOnes(impatient(doomed.link), numbers(100)));
            assertTimesOut(impatient(doomed.link).claim("a").flux());
        } finally {
            doomed.afterAll(null);
        }
    }
}
