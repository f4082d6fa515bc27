package io.github.hashfilter.postgres;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.testing.RunOnceContract;
import io.netty.util.ResourceLeakDetector.Level;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;

class PostgresRunOnceTest extends RunOnceContract {
    @RegisterExtension
    static final TestDatabase DATABASE = new TestDatabase(Level.ADVANCED);

    @Override
    protected SharedSet<String> newSet() {
        return TestDatabase.strings(DATABASE.pool).build();
    }

    @Test
    void aWrapperThatForwardsOnlyClaimIsRefusedForABatchAndKeepsNoKey() {
        SharedSet<String> set = newSet();
        HashFilter<String> filter = HashFilter.on(new SharedSet<String>() {
            @Override
            public Mono<List<Boolean>> lookUp(List<? extends String> keys) {
                return set.lookUp(keys);
            }

            @Override
            public Insertion insertAll(List<? extends String> keys) {
                return set.insertAll(keys);
            }

            @Override
            public Mono<Claim> claim(String key) {
                return set.claim(key);
            }
        });
        Mono<List<String>> batch = filter.runBatchOnce(List.of("a", "b"), Mono::just);
        StepVerifier.create(batch)
                .expectErrorSatisfies(error -> assertThat(error)
                        .isInstanceOf(UnsupportedOperationException.class)
                        .hasMessageContaining("forward claimAll"))
                .verify(PATIENCE);
        Mono<String> single = filter.runOnce("a", Mono::just);
        assertThat(single.block(PATIENCE)).isEqualTo("a");
        assertThat(TestDatabase.keys()).containsExactly("a");
    }
}
