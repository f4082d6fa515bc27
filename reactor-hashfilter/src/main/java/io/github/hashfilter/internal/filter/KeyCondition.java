package io.github.hashfilter.internal.filter;

import io.github.hashfilter.internal.set.SetAccessor;

/** What an operator asks of the set, and which answer passes a row. */
public enum KeyCondition {
    IN,
    NOT_IN,
    /** The key is new, or was new earlier in this window. */
    NEW_IN_WINDOW,
    NEW,
    /** Inserts the key, and passes the row whatever the answer. */
    ALL;

    public boolean inserts() {
        return this != IN && this != NOT_IN;
    }

    <K> boolean passes(SetAccessor<K> accessor, K key, int position) {
        // Not a switch: on an enum, that costs a table look-up for each row.
        if (this == NEW) {
            return accessor.insert(key, position);
        }
        if (this == NEW_IN_WINDOW) {
            return accessor.insertInWindow(key, position);
        }
        if (this == ALL) {
            accessor.insert(key, position);
            return true;
        }
        return accessor.contains(key, position) == (this == IN);
    }
}
