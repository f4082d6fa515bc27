package io.github.hashfilter.internal.once;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.OperatorVerification;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

public class ProcessOnceTckTest extends OperatorVerification<String> {
    public ProcessOnceTckTest() {}

    @Override
    public Flux<String> dropRepeats(Flux<String> rows) {
        return rows.transform(HashFilter.<String>on(StringHashSet.create()).<String, String>processOnce(Mono::just, 3));
    }
}
