package io.github.hashfilter;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.testing.Ledger;
import io.github.hashfilter.testing.ManualClock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.scheduler.Schedulers;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LocalInsertionTest {
    private final ManualClock clock = new ManualClock();
    private final KeySet<String> set = KeySet.builder(KeyCodec.strings())
            .clock(clock)
            .expireAfterFirstSeen(Duration.ofDays(1))
            .build();
    private final SharedSet.Insertion insertion = set.insertAll(List.of("a", "b"));

    @Test
    void aTakeBackThatComesFirstLetsNoKeyIn() {
        insertion.takeBack(0).block();
        assertThat(insertion.answers().block()).containsExactly(false, false);
        assertThat(set.toList()).isEmpty();
    }

    @Test
    void aTakeBackWithinASlowInsertHoldsNoThreadAndEndsAfterIt() {
        CountDownLatch inserting = new CountDownLatch(1);
        CountDownLatch resume = new CountDownLatch(1);
        clock.onRead = () -> {
            inserting.countDown();
            Ledger.await(resume);
        };
        insertion.answers().subscribeOn(Schedulers.boundedElastic()).subscribe();
        Ledger.await(inserting);

        CompletableFuture<Void> takenBack = insertion.takeBack(0).toFuture();
        assertThat(takenBack).isNotDone();
        resume.countDown();
        takenBack.join();
        assertThat(set.toList()).isEmpty();
    }
}
