package io.github.hashfilter.internal.expiry;

import io.github.hashfilter.internal.store.KeyPages;
import io.github.hashfilter.internal.store.Table;
import java.util.function.IntConsumer;

/**
 * A share of a {@link StampedStore}'s keys: a {@link RecordLog} and a {@link Table} over it. Callers hold the monitor.
 *
 * <p>Whether a key is alive is read from its stamps, so it goes at the exact moment, and its space later. Records are
 * appended in the order in which they will die, and a renewal appends anew, so a sweep need only move the log's head.
 * It does not touch the table: a slot that points behind the head is stale, and is reused or left out at the next
 * rebuild.
 *
 * <p>Where the order may not hold, a dead record can lie behind a live one. It is then counted out by a scan, and its
 * space waits for the head, which takes one lifetime at most.
 */
final class StampedShard {
    enum Outcome {
        NEW,
        REPEAT,
        OVER_LIMIT
    }

    static final int OWN_BYTES = 64;
    private static final int BYTES_IN_USE = 200;
    private static final int MIN_GARBAGE_BYTES = 1024;
    private static final int ABSENT = -1;
    private static final Table NO_TABLE = new Table(1, new KeyPages(), Outcome.class);
    private static final RecordLog NO_LOG = new RecordLog(0);
    private static final Stamps NO_STAMPS = new Stamps();

    private final StampedStore store;
    private final Horizon horizon;
    /** Scratch, which an unused shard does without. */
    private Stamps stamps = NO_STAMPS;

    private volatile Table table = NO_TABLE;
    private RecordLog log = NO_LOG;
    /** How many more empty slots may be used before the table is rebuilt. */
    private long room;
    /** How many records must leave the head before the rest are known to be in order. */
    private long disordered;

    private long accountedBytes;
    private long reservedKeys;

    StampedShard(StampedStore store) {
        this.store = store;
        this.horizon = store.horizon;
    }

    Table table() {
        return table;
    }

    /** Needs no lock. */
    int touchEnd() {
        return log.touchEnd();
    }

    boolean contains(int tag, byte[] bytes, int from, int length, boolean renews) {
        int at = find(tag, bytes, from, length);
        if (at == ABSENT || !isAlive(refAt(tag, at))) {
            return false;
        }
        if (renews && horizon.has(Stamps.LAST_SEEN) && stamps.lastSeen != horizon.time()) {
            return renew(at, tag, bytes, from, length);
        }
        return true;
    }

    Outcome insert(int tag, byte[] bytes, int from, int length) {
        if (contains(tag, bytes, from, length, true)) {
            return Outcome.REPEAT;
        }
        if (!makeRoom(length, true)) {
            return Outcome.OVER_LIMIT;
        }
        horizon.stampNew(stamps);
        put(find(tag, bytes, from, length), tag, bytes, from, length, stamps);
        store.journal.put(bytes, from, length, stamps);
        return Outcome.NEW;
    }

    /** Returns false if the key has died meanwhile. */
    private boolean renew(int foundAt, int tag, byte[] bytes, int from, int length) {
        int at = foundAt;
        boolean appends = log.fits(log.recordBytes(length));
        if (!appends) {
            appends = makeRoom(length, false);
            // Making room may have moved the record, or swept it if time has moved on since the look-up.
            at = find(tag, bytes, from, length);
            if (at == ABSENT || !isAlive(refAt(tag, at))) {
                return false;
            }
        }
        stamps.lastSeen = horizon.time();
        if (appends) {
            put(at, tag, bytes, from, length, stamps);
        } else {
            log.writeStamps(refAt(tag, at), stamps);
            disordered = log.records;
        }
        store.journal.put(bytes, from, length, stamps);
        return true;
    }

    /** Puts a key back as a file has it. */
    void restore(int tag, byte[] bytes, int from, int length, Stamps saved) {
        if (saved.number == Stamps.UNNUMBERED && horizon.has(Stamps.NUMBER)) {
            // A key that is there already was renewed, which is no insertion.
            saved.number = contains(tag, bytes, from, length, false) ? stamps.number : horizon.nextNumber();
        }
        if (horizon.keeps(saved)) {
            makeRoom(length, true);
            put(find(tag, bytes, from, length), tag, bytes, from, length, saved);
            disordered = log.records;
        } else {
            remove(tag, bytes, from, length);
        }
    }

    boolean remove(int tag, byte[] bytes, int from, int length) {
        int at = find(tag, bytes, from, length);
        if (at == ABSENT) {
            return false;
        }
        boolean alive = isAlive(refAt(tag, at));
        log.supersede(refAt(tag, at));
        table.segmentOf(tag)[at] = Table.TOMBSTONE;
        store.journal.remove(bytes, from, length);
        if (hasMuchGarbage()) {
            tidy(false);
        }
        return alive;
    }

    void clear() {
        table = NO_TABLE;
        log = NO_LOG;
        room = 0;
        disordered = 0;
        account(0);
    }

    /** Sizes the table for this many keys, if the budget allows, and keeps it that large. */
    void reserve(long keys) {
        if (keys > 0 && rebuild(Table.capacityToHold(keys))) {
            reservedKeys = keys;
        }
    }

    long size() {
        tidy(false);
        return countAlive();
    }

    /** Only just after a sweep. */
    private long countAlive() {
        boolean mixedOrders = horizon.has(Stamps.LAST_SEEN) && horizon.has(Stamps.NUMBER | Stamps.FIRST_SEEN);
        if (horizon.mask == 0 || (disordered <= 0 && !mixedOrders)) {
            return log.currentRecords;
        }
        long[] alive = {0};
        forEachAlive(ref -> alive[0]++);
        return alive[0];
    }

    long recordBytes() {
        return log.currentBytes;
    }

    /** Tells the journal of every live key. */
    void describeTo(Journal target) {
        forEachAlive(ref -> target.put(log.pages.pageOf(ref), log.keyOffset(ref), log.keyLength(ref), stamps));
    }

    /** Frees what has died. If {@code fully}, also whatever only copying can free. */
    void tidy(boolean fully) {
        if (log == NO_LOG) {
            return;
        }
        while (log.records > 0 && !(log.isCurrent(log.head) && isAlive(log.head))) {
            log.dropHead();
            disordered--;
        }
        if (log.records == 0 && (reservedKeys == 0 || fully)) {
            clear();
        } else if (hasMuchGarbage() || (fully && (log.supersededBytes > 0 || countAlive() < log.currentRecords))) {
            compact();
        } else if (log.needsRebase() || table.capacity() > 2 * capacityToGrow()) {
            rebuild(Math.min(table.capacity(), capacityToGrow()));
        }
        account(bytesOf(table.capacity(), log));
    }

    private int find(int tag, byte[] bytes, int from, int length) {
        long[] segment = table.segmentOf(tag);
        for (int i = table.homeOf(tag); segment[i] != Table.EMPTY; i = Table.next(segment, i)) {
            int ref = (int) segment[i];
            if ((int) (segment[i] >>> 32) == tag
                    && !log.isStale(ref)
                    && KeyPages.holds(log.pages.pageOf(ref), KeyPages.offsetOf(ref), bytes, from, length)) {
                return i;
            }
        }
        return ABSENT;
    }

    private int refAt(int tag, int at) {
        return (int) table.segmentOf(tag)[at];
    }

    /** Leaves the record's stamps in {@code stamps}. */
    private boolean isAlive(int ref) {
        log.readStamps(ref, stamps);
        return horizon.keeps(stamps);
    }

    private void forEachAlive(IntConsumer action) {
        int ref = log.head;
        for (long left = log.records; left > 0; left--) {
            if (log.isCurrent(ref) && isAlive(ref)) {
                action.accept(ref);
            }
            ref = left > 1 ? log.after(ref) : ref;
        }
    }

    /** Appends a record, and points the key's slot at it. There must be room. */
    private void put(int foundAt, int tag, byte[] bytes, int from, int length, Stamps with) {
        long[] segment = table.segmentOf(tag);
        int at = foundAt;
        if (at != ABSENT) {
            log.supersede((int) segment[at]);
        } else {
            at = table.homeOf(tag);
            while (Table.isLive(segment[at]) && !log.isStale((int) segment[at])) {
                at = Table.next(segment, at);
            }
            if (segment[at] == Table.EMPTY) {
                room--;
            }
        }
        Table.put(segment, at, tag, log.append(bytes, from, length, with));
    }

    /** Sees to it that a record, and perhaps a slot, can be added. Returns false if the budget does not allow it. */
    private boolean makeRoom(int keyLength, boolean needsSlot) {
        if (log != NO_LOG && log.fits(log.recordBytes(keyLength)) && (room > 0 || !needsSlot)) {
            return true;
        }
        tidy(false);
        if (room <= 0
                && needsSlot
                && !rebuild(capacityToGrow())
                && !rebuild(Table.capacityToHold(log.currentRecords * 17 / 16))) {
            return false;
        }
        if (log == NO_LOG) {
            return false;
        }
        int recordBytes = log.recordBytes(keyLength);
        if (log.fits(recordBytes)) {
            return true;
        }
        // Near the limit it halves, since a page for each record would soon use up the page numbers.
        for (int count = log.pages.nextPageBytes(recordBytes) / recordBytes; count > 0; count /= 2) {
            if (tryAddPage(count * recordBytes)) {
                return true;
            }
        }
        return false;
    }

    private boolean tryAddPage(int bytes) {
        if (!account(accountedBytes + bytes + KeyPages.PAGE_OVERHEAD)) {
            return false;
        }
        log.addPage(bytes);
        account(bytesOf(table.capacity(), log));
        return true;
    }

    private boolean hasMuchGarbage() {
        return log.supersededBytes > MIN_GARBAGE_BYTES + log.currentBytes / 2 + table.capacity() / 2;
    }

    private long capacityToGrow() {
        return Math.max(Table.capacityToGrow(log.currentRecords), Table.capacityToHold(reservedKeys));
    }

    /** Makes a new table, without the stale slots. Reads no record. */
    private boolean rebuild(long capacity) {
        RecordLog kept = log.records == 0 ? new RecordLog(horizon.mask) : log;
        if (!account(bytesOf(capacity, kept))) {
            return false;
        }
        long head = Integer.toUnsignedLong(kept.head);
        long shift = Integer.toUnsignedLong(kept.records == 0 ? 0 : kept.rebase());
        Table rebuilt = new Table(capacity, kept.pages, this);
        if (kept.records > 0) {
            table.copyTo(rebuilt, ref -> Integer.toUnsignedLong(ref) < head ? -1 : Integer.toUnsignedLong(ref) - shift);
        }
        install(rebuilt, kept);
        return true;
    }

    /** Copies the live records, in order, to new pages that are no larger than they need. */
    private void compact() {
        RecordLog copy = new RecordLog(horizon.mask);
        Table rebuilt = new Table(Math.min(table.capacity(), capacityToGrow()), copy.pages, this);
        forEachAlive(ref -> {
            byte[] page = log.pages.pageOf(ref);
            int from = log.keyOffset(ref);
            int length = log.keyLength(ref);
            int recordBytes = copy.recordBytes(length);
            if (!copy.fits(recordBytes)) {
                copy.addPage(
                        (int) Math.min(log.pages.nextPageBytes(recordBytes), log.currentBytes - copy.currentBytes));
            }
            rebuilt.add(Table.tagOf(store.hash(page, from, length)), copy.append(page, from, length, stamps));
        });
        if (account(bytesOf(rebuilt.capacity(), copy))) {
            disordered = disordered > 0 ? copy.records : 0;
            install(rebuilt, copy);
        }
    }

    private void install(Table rebuilt, RecordLog with) {
        stamps = stamps == NO_STAMPS ? new Stamps() : stamps;
        log = with;
        room = rebuilt.maxKeys() - with.currentRecords;
        table = rebuilt;
    }

    private static long bytesOf(long capacity, RecordLog log) {
        return log == NO_LOG ? 0 : BYTES_IN_USE + Table.bytesFor(capacity) + log.pages.memoryBytes();
    }

    private boolean account(long bytes) {
        boolean allowed = bytes == accountedBytes || store.budget.tryTake(bytes - accountedBytes);
        if (allowed) {
            accountedBytes = bytes;
        }
        return allowed;
    }
}
