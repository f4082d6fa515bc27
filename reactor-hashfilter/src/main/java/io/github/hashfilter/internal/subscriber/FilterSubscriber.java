package io.github.hashfilter.internal.subscriber;

import io.github.hashfilter.internal.filter.RowFilter;
import reactor.core.CoreSubscriber;
import reactor.core.Fuseable.ConditionalSubscriber;
import reactor.core.publisher.Operators;

/** A subscriber that passes its rows through a {@link RowFilter}. */
abstract class FilterSubscriber<T, R> extends OperatorSubscriber<T, R> implements ConditionalSubscriber<T> {
    final ConditionalSubscriber<? super R> actual;
    final RowFilter<T, R> filter;

    FilterSubscriber(CoreSubscriber<? super R> actual, RowFilter<T, R> filter) {
        super(actual);
        this.actual = Operators.toConditionalSubscriber(actual);
        this.filter = filter;
    }

    /** Cancels upstream, and lets no more rows out. */
    abstract void stop();

    /** Decides and emits a row that is in no chunk. Returns whether it used up demand. */
    final boolean emitAlone(T row) {
        R result = filter.decideAlone(row);
        boolean taken = result != null && actual.tryOnNext(result);
        Throwable failure = filter.failure();
        if (failure == null) {
            return taken;
        }
        stop();
        actual.onError(failure);
        return true;
    }
}
