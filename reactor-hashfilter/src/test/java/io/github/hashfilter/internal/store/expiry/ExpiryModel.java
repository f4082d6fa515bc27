package io.github.hashfilter.internal.store.expiry;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** What a set with bounds and expiry remembers, stated as plainly as possible. */
final class ExpiryModel {
    private record Seen(long number, long first, long last) {}

    private final Map<String, Seen> keys = new HashMap<>();
    long maximumSize = Long.MAX_VALUE;
    long afterFirstSeen = Long.MAX_VALUE;
    long afterLastSeen = Long.MAX_VALUE;
    private long time;
    private long lastReading;
    private long insertions;

    void readClock(long millis) {
        time += Math.max(0, millis - lastReading);
        lastReading = millis;
    }

    boolean contains(String key) {
        Seen seen = keys.get(key);
        return seen != null
                && insertions - seen.number < maximumSize
                && time - seen.first < afterFirstSeen
                && time - seen.last < afterLastSeen;
    }

    boolean insert(String key) {
        boolean isNew = !contains(key);
        Seen old = keys.get(key);
        keys.put(key, isNew ? new Seen(++insertions, time, time) : new Seen(old.number, old.first, time));
        return isNew;
    }

    boolean remove(String key) {
        boolean present = contains(key);
        keys.remove(key);
        return present;
    }

    Set<String> keys() {
        keys.keySet().removeIf(key -> !contains(key));
        return keys.keySet();
    }
}
