package io.github.hashfilter.internal.subscriber;

import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.SetKind;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** A stream that falls silent after a burst lets go of its last chunk, and so of the index that it was warmed in. */
class IdleStreamTest {
    private static final int ROWS = 100;

    private final KeySet<String> seen = SetKind.WINDOWED.newKeys();
    private final HashFilter<String> filter = HashFilter.on(seen);

    @Test
    void ofRows() {
        assertKeepsNoKey(filter.filterNotInAndUpdateRowwise());
    }

    @Test
    void ofRowsInChunks() {
        assertKeepsNoKey(filter.readAhead(256).filterNotInAndUpdateRowwise());
    }

    @Test
    void ofRowsThatLingered() {
        assertKeepsNoKey(filter.linger(Duration.ofMillis(1)).filterNotInAndUpdateRowwise());
    }

    @Test
    void onAWorker() {
        assertKeepsNoKey(filter.runOn(Schedulers.single()).filterNotInAndUpdateRowwise());
    }

    @Test
    void ofLists() {
        assertKeepsNoKey(keys -> keys.buffer(ROWS / 2).transform(filter.filterBatches()));
    }

    @Test
    void ofListsOnAWorker() {
        HashFilter<String> onWorker = filter.runOn(Schedulers.single());
        assertKeepsNoKey(keys -> keys.buffer(ROWS / 2).transform(onWorker.filterBatches()));
    }

    private void assertKeepsNoKey(Function<Flux<String>, ? extends Flux<?>> operator) {
        List<WeakReference<String>> made = new ArrayList<>();
        Flux<String> burst =
                Flux.range(0, ROWS).map(i -> "key-" + i).doOnNext(key -> made.add(new WeakReference<>(key)));
        Disposable stream = operator.apply(burst.concatWith(Flux.never())).subscribe();

        eventually(() -> assertThat(seen.size()).isEqualTo(ROWS));
        eventually(() -> {
            System.gc();
            assertThat(made).hasSize(ROWS).allMatch(key -> key.refersTo(null));
        });

        assertThat(stream.isDisposed()).isFalse();
        stream.dispose();
    }
}
