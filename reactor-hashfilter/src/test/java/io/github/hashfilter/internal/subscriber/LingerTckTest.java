package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.testing.OperatorVerification;
import io.github.hashfilter.testing.SetKind;
import java.time.Duration;
import reactor.core.publisher.Flux;

public class LingerTckTest extends OperatorVerification<String> {
    public LingerTckTest() {}

    @Override
    public Flux<String> dropRepeats(Flux<String> rows) {
        HashFilter<String> filter = HashFilter.on(SetKind.WINDOWED.newSet());
        return rows.transform(filter.linger(Duration.ofNanos(20_000)).filterNotInAndUpdateRowwise());
    }
}
