package io.github.hashfilter;

import java.time.Duration;
import reactor.core.publisher.Flux;

public class LingerTckTest extends OperatorVerification<String> {
    public LingerTckTest() {}

    @Override
    Flux<String> dropRepeats(Flux<String> rows) {
        HashFilter<String> filter = HashFilter.on(SetKind.WINDOWED.newSet());
        return rows.transform(filter.linger(Duration.ofNanos(20_000)).filterNotInAndUpdateRowwise());
    }
}
