package io.github.hashfilter;

import reactor.core.publisher.Flux;

public class WindowedTckTest extends OperatorVerification<String> {
    public WindowedTckTest() {}

    @Override
    Flux<String> dropRepeats(Flux<String> rows) {
        return rows.transform(
                HashFilter.<String>on(SetKind.WINDOWED.newSet()).readAhead(256).filterNotInAndUpdateRowwise());
    }
}
