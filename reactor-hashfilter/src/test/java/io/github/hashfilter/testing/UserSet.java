package io.github.hashfilter.testing;

import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import java.util.List;
import java.util.function.UnaryOperator;
import reactor.core.publisher.Mono;

/** A user's own set, whose answers and take-backs can be delayed, changed or failed on their way. */
public record UserSet(
        KeySet<String> keys, UnaryOperator<Mono<List<Boolean>>> onAnswers, UnaryOperator<Mono<Void>> onTakeBack)
        implements SharedSet<String> {

    public UserSet(KeySet<String> keys, UnaryOperator<Mono<List<Boolean>>> onAnswers) {
        this(keys, onAnswers, UnaryOperator.identity());
    }

    @Override
    public Mono<List<Boolean>> lookUp(List<? extends String> chunk) {
        return onAnswers.apply(keys.lookUp(chunk));
    }

    @Override
    public Insertion insertAll(List<? extends String> chunk) {
        Insertion insertion = keys.insertAll(chunk);
        return new Insertion() {
            @Override
            public Mono<List<Boolean>> answers() {
                return onAnswers.apply(insertion.answers());
            }

            @Override
            public Mono<Void> takeBack(int from) {
                return onTakeBack.apply(insertion.takeBack(from));
            }
        };
    }
}
