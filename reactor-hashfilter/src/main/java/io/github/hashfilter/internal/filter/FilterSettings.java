package io.github.hashfilter.internal.filter;

import io.github.hashfilter.internal.readahead.Chunking;
import io.github.hashfilter.internal.set.RemoteSet;
import io.github.hashfilter.internal.set.TargetSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Scheduler;

/** A filter's configuration, with the key type that it hides. It has no counters if nobody can read them. */
public record FilterSettings<T, K>(
        TargetSet<K> set,
        Function<? super T, ? extends @Nullable K> keyFunction,
        WindowSize window,
        NullKeyPolicy nullKeys,
        @Nullable Consumer<? super T> onRejected,
        Chunking chunking,
        @Nullable Scheduler scheduler,
        @Nullable StatsCounter counters) {

    public FilterSettings<T, K> withWindow(WindowSize value) {
        return new FilterSettings<>(set, keyFunction, value, nullKeys, onRejected, chunking, scheduler, newCounters());
    }

    public FilterSettings<T, K> withNullKeys(NullKeyPolicy value) {
        return new FilterSettings<>(set, keyFunction, window, value, onRejected, chunking, scheduler, newCounters());
    }

    public FilterSettings<T, K> withOnRejected(Consumer<? super T> value) {
        return new FilterSettings<>(set, keyFunction, window, nullKeys, value, chunking, scheduler, newCounters());
    }

    public FilterSettings<T, K> withChunking(Chunking value) {
        return new FilterSettings<>(set, keyFunction, window, nullKeys, onRejected, value, scheduler, newCounters());
    }

    public FilterSettings<T, K> withScheduler(Scheduler value) {
        return new FilterSettings<>(set, keyFunction, window, nullKeys, onRejected, chunking, value, newCounters());
    }

    private @Nullable StatsCounter newCounters() {
        return counters == null ? null : new StatsCounter();
    }

    public boolean crossesThreads() {
        return scheduler != null || set instanceof RemoteSet;
    }

    /** The same filter, where only the end of a list ends a window. */
    public FilterSettings<T, K> forBatches() {
        return new FilterSettings<>(
                set, keyFunction, WindowSize.WHOLE_STREAM, nullKeys, onRejected, chunking, scheduler, counters);
    }
}
