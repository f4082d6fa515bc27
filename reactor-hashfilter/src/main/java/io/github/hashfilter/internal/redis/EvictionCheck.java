package io.github.hashfilter.internal.redis;

import io.lettuce.core.RedisCommandTimeoutException;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.Loggers;

/**
 * Warns, once for a set, if a master may evict its keys. It reads {@code INFO}, since hosted servers often hide
 * {@code CONFIG}. No call waits for it or fails by it.
 *
 * <p>It is due, running or done. Whoever finds it due runs it, and it is due again only if a master was away and none
 * was found to evict.
 */
final class EvictionCheck {
    private static final Pattern POLICY = Pattern.compile("(?m)^maxmemory_policy:(\\S+)");

    private final String setName;
    private final Supplier<Flux<Mono<String>>> memoryReports;
    private final AtomicBoolean due = new AtomicBoolean(true);

    /** The reports are each master's {@code INFO memory}. */
    EvictionCheck(String setName, Supplier<Flux<Mono<String>>> memoryReports) {
        this.setName = setName;
        this.memoryReports = memoryReports;
    }

    void startIfDue() {
        if (!due.get() || !due.compareAndSet(true, false)) {
            return;
        }
        AtomicBoolean away = new AtomicBoolean();
        Flux.defer(memoryReports)
                .flatMap(report -> report.doOnError(RedisCommandTimeoutException.class, error -> away.set(true))
                        .onErrorComplete())
                .flatMapIterable(report -> POLICY.matcher(report)
                        .results()
                        .map(match -> match.group(1))
                        .toList())
                // The volatile- policies count too: leases and receipts expire, even in a set whose keys stay.
                .filter(policy -> !policy.equals("noeviction"))
                .collect(TreeSet<String>::new, Set::add)
                .subscribe(evicting -> {
                    if (evicting.isEmpty()) {
                        due.set(away.get());
                    } else {
                        warn(evicting);
                    }
                });
    }

    private void warn(Set<String> policies) {
        Loggers.getLogger("io.github.hashfilter.redis")
                .warn("Redis has maxmemory-policy " + String.join(" and ", policies) + ", so it may drop keys of the"
                        + " set \"" + setName + "\" when it is full, and their repeats would pass. Use noeviction.");
    }
}
