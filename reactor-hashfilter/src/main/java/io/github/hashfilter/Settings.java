package io.github.hashfilter;

import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Scheduler;

/** A {@link HashFilter}'s configuration, with the key type that it hides. */
record Settings<T, K>(
        SharedSet<K> set,
        Function<? super T, ? extends @Nullable K> keyFunction,
        Window window,
        NullKeys nullKeys,
        @Nullable Consumer<? super T> onRejected,
        int readAhead,
        @Nullable Scheduler scheduler,
        Counters counters) {

    Settings<T, K> withWindow(Window value) {
        return new Settings<>(set, keyFunction, value, nullKeys, onRejected, readAhead, scheduler, new Counters());
    }

    Settings<T, K> withNullKeys(NullKeys value) {
        return new Settings<>(set, keyFunction, window, value, onRejected, readAhead, scheduler, new Counters());
    }

    Settings<T, K> withOnRejected(Consumer<? super T> value) {
        return new Settings<>(set, keyFunction, window, nullKeys, value, readAhead, scheduler, new Counters());
    }

    Settings<T, K> withReadAhead(int value) {
        return new Settings<>(set, keyFunction, window, nullKeys, onRejected, value, scheduler, new Counters());
    }

    Settings<T, K> withScheduler(Scheduler value) {
        return new Settings<>(set, keyFunction, window, nullKeys, onRejected, readAhead, value, new Counters());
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
                set, keyFunction, Window.wholeStream(), nullKeys, onRejected, readAhead, scheduler, counters);
    }
}
