package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.testing.OperatorVerification;
import io.github.hashfilter.testing.SetKind;
import java.util.List;
import reactor.core.publisher.Flux;

public class FilterBatchesRowwiseTckTest extends OperatorVerification<List<String>> {
    public FilterBatchesRowwiseTckTest() {}

    @Override
    public Flux<List<String>> dropRepeats(Flux<String> rows) {
        return rows.map(row -> List.of(row, row))
                .transform(HashFilter.<String>on(SetKind.WINDOWED.newSet()).filterBatchesRowwise());
    }
}
