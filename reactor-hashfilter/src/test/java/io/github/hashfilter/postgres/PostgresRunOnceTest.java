package io.github.hashfilter.postgres;

import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.RunOnceContract;
import io.netty.util.ResourceLeakDetector.Level;
import org.junit.jupiter.api.extension.RegisterExtension;

class PostgresRunOnceTest extends RunOnceContract {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.ADVANCED);

    @Override
    protected SharedSet<String> newSet() {
        return TestDatabase.strings(DATABASE.pool).build();
    }
}
