package io.github.hashfilter;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.channel.Channel;
import io.github.hashfilter.channel.ChannelStatus;
import io.github.hashfilter.testing.SetKind;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

class ChannelFilterTest {
    private static final int SENDERS = 36;
    private static final int KEYS_EACH = 500;
    /** Each sender starts this far after the last, so most keys come from five senders. */
    private static final int STRIDE = 100;

    @ParameterizedTest
    @EnumSource
    void eachKeyFromDozensOfSendersComesOutOnce(SetKind set) {
        Channel<String> channel = Channel.bounded(64);
        Scheduler threads = Schedulers.newBoundedElastic(SENDERS, SENDERS, "sender");
        try {
            Flux<String> senders = Flux.range(0, SENDERS)
                    .flatMap(sender -> Mono.<String>fromCallable(() -> {
                                for (String key : keys(sender * STRIDE, KEYS_EACH)) {
                                    assertThat(channel.send(key)).isEqualTo(ChannelStatus.SUCCESS);
                                }
                                return null;
                            })
                            .subscribeOn(threads))
                    .doOnComplete(channel::close);
            List<String> output = channel.asFlux()
                    .transform(
                            set.configure(HashFilter.<String>on(set.newSet())).filterNotInAndUpdateRowwise())
                    .mergeWith(senders)
                    .sort()
                    .collectList()
                    .block(PATIENCE);
            assertThat(output)
                    .isEqualTo(keys(0, (SENDERS - 1) * STRIDE + KEYS_EACH).stream()
                            .sorted()
                            .toList());
        } finally {
            threads.dispose();
        }
    }

    private static List<String> keys(int from, int count) {
        return IntStream.range(from, from + count).mapToObj(i -> "k" + i).toList();
    }
}
