package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.testing.OperatorVerification;
import io.github.hashfilter.testing.SetKind;
import reactor.core.publisher.Flux;

public class WindowedTckTest extends OperatorVerification<String> {
    public WindowedTckTest() {}

    @Override
    public Flux<String> dropRepeats(Flux<String> rows) {
        return rows.transform(
                HashFilter.<String>on(SetKind.WINDOWED.newSet()).readAhead(256).filterNotInAndUpdateRowwise());
    }
}
