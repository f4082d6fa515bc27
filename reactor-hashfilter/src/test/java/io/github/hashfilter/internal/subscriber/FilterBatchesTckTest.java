package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.testing.OperatorVerification;
import io.github.hashfilter.testing.SetKind;
import java.util.List;
import reactor.core.publisher.Flux;

public class FilterBatchesTckTest extends OperatorVerification<List<String>> {
    public FilterBatchesTckTest() {}

    @Override
    public Flux<List<String>> dropRepeats(Flux<String> rows) {
        return rows.map(List::of)
                .transform(HashFilter.<String>on(SetKind.WINDOWED.newSet()).filterBatches());
    }
}
