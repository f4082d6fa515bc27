package io.github.hashfilter;

import reactor.core.publisher.Flux;

public class RowAtATimeTckTest extends OperatorVerification<String> {
    public RowAtATimeTckTest() {}

    @Override
    Flux<String> dropRepeats(Flux<String> rows) {
        HashFilter<String> filter = HashFilter.on(SetKind.WINDOWED.newSet());
        return rows.transform(filter.readAhead(1).filterNotInAndUpdateRowwise());
    }
}
