package io.github.hashfilter.postgres;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.RemoteOperatorContract;
import io.netty.util.ResourceLeakDetector.Level;
import org.junit.jupiter.api.extension.RegisterExtension;

class PostgresOperatorTest extends RemoteOperatorContract {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.ADVANCED);

    @Override
    protected <K> SharedSet<K> newSet(String name, KeyCodec<K> codec) {
        return PostgresSharedSet.builder(DATABASE.pool, name, codec).build();
    }
}
