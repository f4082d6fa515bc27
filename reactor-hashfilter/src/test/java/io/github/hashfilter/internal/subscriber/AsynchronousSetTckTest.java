package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.HashFilters;
import io.github.hashfilter.testing.OperatorVerification;
import io.github.hashfilter.testing.SetKind;
import reactor.core.publisher.Flux;

public class AsynchronousSetTckTest extends OperatorVerification<String> {
    public AsynchronousSetTckTest() {}

    @Override
    public Flux<String> dropRepeats(Flux<String> rows) {
        return rows.transform(HashFilters.filterNotInAndUpdateRowwise(SetKind.USER_ASYNCHRONOUS.newSet()));
    }
}
