package io.github.hashfilter.redis;

import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.ProcessOnceContract;
import org.junit.jupiter.api.extension.RegisterExtension;

class RedisClusterProcessOnceTest extends ProcessOnceContract {
    @RegisterExtension
    static final RedisNodes REDIS = new RedisNodes(3);

    @Override
    protected SharedSet<String> newSet() {
        return REDIS.link.strings().build();
    }
}
