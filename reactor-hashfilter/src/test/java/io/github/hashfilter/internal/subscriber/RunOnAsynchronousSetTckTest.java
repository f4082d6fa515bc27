package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.testing.OperatorVerification;
import io.github.hashfilter.testing.Placement;
import io.github.hashfilter.testing.SetKind;
import reactor.core.publisher.Flux;

public class RunOnAsynchronousSetTckTest extends OperatorVerification<String> {
    public RunOnAsynchronousSetTckTest() {}

    @Override
    public Flux<String> dropRepeats(Flux<String> rows) {
        HashFilter<String> filter = HashFilter.on(SetKind.USER_ASYNCHRONOUS.newSet());
        return rows.transform(Placement.PARALLEL.place(filter).filterNotInAndUpdateRowwise());
    }
}
