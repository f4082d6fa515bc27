package io.github.hashfilter.channel.internal.waiting;

import static io.github.hashfilter.channel.Fixtures.INSTANT;
import static io.github.hashfilter.channel.Fixtures.fill;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.Reachable;
import io.github.hashfilter.channel.Select;
import io.github.hashfilter.channel.TestParker;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** A million waits, each of which joins a wait queue, leave the channel no larger. */
class FlatMemoryTest {
    private static final int WAITS = 1_000_000;

    private final Channel<Integer> empty = Channel.bounded(1);
    private final Channel<Integer> full = fill(Channel.bounded(1));
    private final long atRest = Reachable.from(empty, full);
    private int waits;

    private void noteWait() {
        if (waits++ % 100_000 == 0) {
            assertThat(Reachable.from(empty, full)).isStrictlyBetween(atRest, atRest + 100);
        }
    }

    private void assertFlat(Runnable onPark, Callable<?> wait) throws Exception {
        TestParker.withFakeClock(onPark, () -> {
            for (int i = 0; i < WAITS; i++) {
                wait.call();
            }
            return null;
        });
        assertThat(waits).isEqualTo(WAITS);
        assertThat(Reachable.from(empty, full)).isEqualTo(atRest);
    }

    private void assertFlatWhenCancelled(Mono<?> wait) {
        for (int i = 0; i < WAITS; i++) {
            Disposable waiting = wait.subscribe();
            noteWait();
            waiting.dispose();
        }
        assertThat(Reachable.from(empty, full)).isEqualTo(atRest);
    }

    @Test
    void timedOutReceives() throws Exception {
        assertFlat(this::noteWait, () -> empty.receive(INSTANT));
    }

    @Test
    void timedOutSends() throws Exception {
        assertFlat(this::noteWait, () -> full.send(1, INSTANT));
    }

    @Test
    void finishedSelects() throws Exception {
        Channel<Integer> busy = Channel.bounded(1);
        Select select = Select.of(
                empty.onReceive(item -> {}),
                full.onSend(1, () -> {}),
                empty.onClose(() -> {}),
                busy.onReceive(item -> {}));
        assertFlat(
                () -> {
                    noteWait();
                    busy.trySend(1);
                },
                () -> select.await(INSTANT));
    }

    @Test
    void cancelledSends() {
        assertFlatWhenCancelled(full.sendAsync(1));
    }

    @Test
    void cancelledReceives() {
        assertFlatWhenCancelled(empty.receiveAsync());
    }
}
