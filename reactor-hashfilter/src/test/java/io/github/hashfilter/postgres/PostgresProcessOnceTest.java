package io.github.hashfilter.postgres;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.ProcessOnceContract;
import io.netty.util.ResourceLeakDetector.Level;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

class PostgresProcessOnceTest extends ProcessOnceContract {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.ADVANCED);

    @Override
    protected SharedSet<String> newSet() {
        return TestDatabase.strings(DATABASE.pool).build();
    }

    /** A claim here is a transaction, so the results wait for the commit and not for demand. */
    @Test
    @Override
    protected void fluxHandlerFeelsBackpressureAndConfirmsOnlyAtItsEnd() {
        StepVerifier.create(process("a", 1, row -> Flux.range(0, 1_000)), 1)
                .expectNext(0)
                .thenCancel()
                .verify(PATIENCE);
        assertThat(TestDatabase.keys()).containsExactly("a");
    }

    /** There is no backpressure to return. Instead, a row that waits for its turn has committed. */
    @Test
    @Override
    protected void backpressureReturnsOnceNoEarlierRowWaits() {
        Disposable running = process("a b", 2, row -> row.position() == 0 ? Flux.<Integer>never() : Flux.range(0, 100))
                .subscribe(ledger.emitted::add);
        eventually(() -> assertThat(TestDatabase.keys()).containsExactly("b"));
        assertThat(ledger.emitted).isEmpty();
        running.dispose();
    }
}
