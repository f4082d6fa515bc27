package io.github.hashfilter;

import reactor.core.publisher.Flux;

public class DefaultSettingsTckTest extends OperatorVerification<String> {
    public DefaultSettingsTckTest() {}

    @Override
    Flux<String> dropRepeats(Flux<String> rows) {
        HashFilter<String> filter = HashFilter.on(SetKind.WINDOWED.newSet());
        return rows.transform(filter.filterNotInAndUpdateRowwise());
    }
}
