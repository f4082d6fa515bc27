package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Chunking;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Scheduler;

/**
 * A {@link HashFilter}'s configuration, with the key type that it hides. It has no counters if nobody can read them.
 */
record Settings<T, K>(
        SharedSet<K> set,
        Function<? super T, ? extends @Nullable K> keyFunction,
        Window window,
        NullKeys nullKeys,
        @Nullable Consumer<? super T> onRejected,
        Chunking chunking,
        @Nullable Scheduler scheduler,
        @Nullable Counters counters) {

    Settings<T, K> withWindow(Window value) {
        return new Settings<>(set, keyFunction, value, nullKeys, onRejected, chunking, scheduler, newCounters());
    }

    Settings<T, K> withNullKeys(NullKeys value) {
        return new Settings<>(set, keyFunction, window, value, onRejected, chunking, scheduler, newCounters());
    }

    Settings<T, K> withOnRejected(Consumer<? super T> value) {
        return new Settings<>(set, keyFunction, window, nullKeys, value, chunking, scheduler, newCounters());
    }

    Settings<T, K> withChunking(Chunking value) {
        return new Settings<>(set, keyFunction, window, nullKeys, onRejected, value, scheduler, newCounters());
    }

    Settings<T, K> withScheduler(Scheduler value) {
        return new Settings<>(set, keyFunction, window, nullKeys, onRejected, chunking, value, newCounters());
    }

    private @Nullable Counters newCounters() {
        return counters == null ? null : new Counters();
    }

    boolean crossesThreads() {
        return scheduler != null || !(set instanceof KeySet);
    }

    static NullPointerException nullKeyError() {
        return new NullPointerException("The key function returned null; see HashFilter.nullKeys");
    }

    /** The same filter, where only the end of a list ends a window. */
    Settings<T, K> forBatches() {
        return new Settings<>(
                set, keyFunction, Window.wholeStream(), nullKeys, onRejected, chunking, scheduler, counters);
    }
}
