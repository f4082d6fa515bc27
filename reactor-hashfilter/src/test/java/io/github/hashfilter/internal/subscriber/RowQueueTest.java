package io.github.hashfilter.internal.subscriber;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RowQueueTest {
    static Stream<RowQueue<Integer>> queues() {
        return Stream.of(1, 5, 8)
                .flatMap(capacity -> Stream.of(new ArrayRowQueue<>(capacity), new ChannelRowQueue<>(capacity)));
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("queues")
    void behavesAsABoundedList(RowQueue<Integer> queue) {
        Random random = new Random(1);
        List<Integer> model = new ArrayList<>();
        for (int row = 0; row < 1_000; row++) {
            assertThat(queue.offer(row)).isEqualTo(model.size() < queue.capacity && model.add(row));
            int max = random.nextInt(queue.capacity + 2);
            List<Integer> oldest = model.subList(0, Math.min(max, model.size()));
            assertThat(queue.oldest(max)).isEqualTo(oldest);
            if (random.nextInt(3) == 0) {
                int count = random.nextInt(oldest.size() + 1);
                queue.release(count);
                oldest.subList(0, count).clear();
            }
        }
    }

    @Test
    void aRingLetsGoOfReleasedRowsOnBothSidesOfItsWrap() {
        ArrayRowQueue<Integer> ring = new ArrayRowQueue<>(4);
        for (int lap = 0; lap < 2; lap++) {
            List.of(1, 2, 3).forEach(ring::offer);
            ring.release(3);
        }
        assertThat(ring.read(0, 4)).containsOnlyNulls();
    }
}
