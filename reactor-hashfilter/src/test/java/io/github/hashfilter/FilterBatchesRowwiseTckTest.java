package io.github.hashfilter;

import java.util.List;
import reactor.core.publisher.Flux;

public class FilterBatchesRowwiseTckTest extends OperatorVerification<List<String>> {
    public FilterBatchesRowwiseTckTest() {}

    @Override
    Flux<List<String>> dropRepeats(Flux<String> rows) {
        return rows.map(row -> List.of(row, row))
                .transform(HashFilter.<String>on(SetKind.WINDOWED.newSet()).filterBatchesRowwise());
    }
}
