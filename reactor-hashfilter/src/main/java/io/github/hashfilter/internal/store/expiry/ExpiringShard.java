package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Shard;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.KeyPages;
import io.github.hashfilter.internal.table.RecordTable;
import io.github.hashfilter.internal.table.Table;
import java.util.function.Consumer;

/**
 * A shard that forgets: a {@link RecordLog} and a {@link Table} over it. Callers hold the monitor.
 *
 * <p>Whether a key is alive is read from its stamps, so it goes at the exact moment, and its space later. Records are
 * appended in the order in which they will die, and a renewal appends anew, so a sweep need only move the log's head.
 * It does not touch the table: a slot that points behind the head is stale, and is reused or left out at the next
 * rebuild.
 *
 * <p>Where the order may not hold, a dead record can lie behind a live one. It is then counted out by a scan, and its
 * space waits for the head, which takes one lifetime at most.
 */
final class ExpiringShard implements Shard {
    enum Outcome {
        NEW,
        REPEAT,
        OVER_LIMIT
    }

    static final int OWN_BYTES = 64;
    private static final int BYTES_IN_USE = 200;
    private static final int MIN_GARBAGE_BYTES = 1024;
    private static final RecordTable NO_TABLE = new RecordTable(1, new KeyPages(), Outcome.class);
    private static final RecordLog NO_LOG = new RecordLog(0);
    private static final Stamps NO_STAMPS = new Stamps();

    private final ExpiringShardGroup group;
    private final int index;
    private final StoreClock clock;
    /** Scratch, which an unused shard does without. */
    private Stamps stamps = NO_STAMPS;

    private RecordTable table = NO_TABLE;
    private RecordLog log = NO_LOG;
    /** How many more empty slots may be used before the table is rebuilt. */
    private long room;
    /** How many records must leave the head before the rest are known to be in order. */
    private long disordered;

    private long accountedBytes;
    private long reservedKeys;

    ExpiringShard(ExpiringShardGroup group, int index) {
        this.group = group;
        this.index = index;
        this.clock = group.clock;
        publish(NO_TABLE);
    }

    /** Needs no lock. */
    int touchEnd() {
        return log.touchEnd();
    }

    boolean contains(EncodedKey key, boolean renews) {
        long[] segment = table.segmentOf(key.hash);
        return isPresent(segment, find(segment, key), key, renews);
    }

    private boolean isPresent(long[] segment, int at, EncodedKey key, boolean renews) {
        if (at < 0 || !isAlive((int) segment[at], key.length)) {
            return false;
        }
        boolean unchanged = !renews || !clock.has(Stamps.LAST_SEEN) || stamps.lastSeen == clock.time();
        return unchanged || renew(segment, at, key);
    }

    Outcome insert(EncodedKey key) {
        long[] segment = table.segmentOf(key.hash);
        int at = find(segment, key);
        if (isPresent(segment, at, key, true)) {
            return Outcome.REPEAT;
        }
        if (at >= 0 || room <= 0 || !log.fits(log.recordBytes(key.length))) {
            if (!makeRoom(key.length, true)) {
                return Outcome.OVER_LIMIT;
            }
            segment = table.segmentOf(key.hash);
            at = find(segment, key);
        }
        clock.stampNew(stamps);
        put(segment, at, key, stamps);
        group.journal.put(key, stamps);
        return Outcome.NEW;
    }

    /** Returns false if the key has died meanwhile. */
    private boolean renew(long[] foundIn, int foundAt, EncodedKey key) {
        long[] segment = foundIn;
        int at = foundAt;
        boolean appends = log.fits(log.recordBytes(key.length));
        if (!appends) {
            appends = makeRoom(key.length, false);
            // Making room may have moved the record, or swept it if time has moved on since the look-up.
            segment = table.segmentOf(key.hash);
            at = find(segment, key);
            if (!isPresent(segment, at, key, false)) {
                return false;
            }
        }
        stamps.lastSeen = clock.time();
        if (appends) {
            put(segment, at, key, stamps);
        } else {
            log.writeStamps((int) segment[at], key.length, stamps);
            disordered = log.records;
        }
        group.journal.put(key, stamps);
        return true;
    }

    /** Puts a key back as a file has it. */
    void restore(EncodedKey key, Stamps saved) {
        if (saved.number == Stamps.UNNUMBERED && clock.has(Stamps.NUMBER)) {
            // A key that is there already was renewed, which is no insertion.
            saved.number = contains(key, false) ? stamps.number : clock.nextNumber();
        }
        if (clock.keeps(saved)) {
            makeRoom(key.length, true);
            long[] segment = table.segmentOf(key.hash);
            put(segment, find(segment, key), key, saved);
            disordered = log.records;
        } else {
            remove(key);
        }
    }

    boolean remove(EncodedKey key) {
        long[] segment = table.segmentOf(key.hash);
        int at = find(segment, key);
        if (at < 0) {
            return false;
        }
        boolean alive = isAlive((int) segment[at], key.length);
        log.supersede((int) segment[at], key.length);
        segment[at] = Table.TOMBSTONE;
        group.journal.remove(key);
        if (hasMuchGarbage()) {
            tidy(false);
        }
        return alive;
    }

    @Override
    public void clear() {
        publish(NO_TABLE);
        log = NO_LOG;
        room = 0;
        disordered = 0;
        account(0);
    }

    /** Sizes the table for this many keys, if the budget allows, and keeps it that large. */
    @Override
    public void reserve(long keys) {
        if (keys > 0 && rebuild(Table.capacityToHold(keys))) {
            reservedKeys = keys;
        }
    }

    @Override
    public long size() {
        tidy(false);
        return countAlive();
    }

    /** Only just after a sweep. */
    private long countAlive() {
        boolean mixedOrders = clock.has(Stamps.LAST_SEEN) && clock.has(Stamps.NUMBER | Stamps.FIRST_SEEN);
        if (clock.mask == 0 || (disordered <= 0 && !mixedOrders)) {
            return log.currentRecords;
        }
        long[] alive = {0};
        forEachAlive(key -> alive[0]++);
        return alive[0];
    }

    @Override
    public long recordBytes() {
        tidy(false);
        return log.currentBytes;
    }

    @Override
    public void describeTo(Journal target) {
        forEachAlive(key -> target.put(key, stamps));
    }

    /** Frees what has died. If {@code fully}, also whatever only copying can free. */
    void tidy(boolean fully) {
        if (log == NO_LOG) {
            return;
        }
        sweep();
        if (log.records == 0 && (reservedKeys == 0 || fully)) {
            clear();
        } else if (hasMuchGarbage() || (fully && (log.supersededBytes > 0 || countAlive() < log.currentRecords))) {
            compact();
        } else if (log.needsRebase() || table.capacity() > 2 * capacityToGrow()) {
            rebuild(Math.min(table.capacity(), capacityToGrow()));
        }
        account(bytesOf(table.capacity(), log));
    }

    private void sweep() {
        while (log.records > 0) {
            int keyLength = log.keyLength(log.head);
            boolean current = log.readStamps(log.head, keyLength, stamps);
            if (current && clock.keeps(stamps)) {
                return;
            }
            log.dropHead(keyLength, current);
            disordered--;
        }
    }

    /** Returns the index of the key's slot, or else the complement of the first slot that it could take. */
    private int find(long[] segment, EncodedKey key) {
        int free = -1;
        for (int i = table.homeOf(key.hash); ; i = table.next(segment, i)) {
            long slot = segment[i];
            if (slot == Table.EMPTY) {
                return ~(free < 0 ? i : free);
            }
            if (slot == Table.TOMBSTONE || log.isStale((int) slot)) {
                free = free < 0 ? i : free;
            } else if (RecordTable.hasTag(slot, key.hash) && log.holds((int) slot, key)) {
                return i;
            }
        }
    }

    /** Leaves the record's stamps in {@code stamps}. */
    private boolean isAlive(int ref, int keyLength) {
        return log.readStamps(ref, keyLength, stamps) && clock.keeps(stamps);
    }

    /** Each key's stamps are in {@code stamps} while it is visited. */
    private void forEachAlive(Consumer<EncodedKey> action) {
        EncodedKey key = new EncodedKey();
        int ref = log.head;
        for (long left = log.records; left > 0; left--) {
            int keyLength = log.keyLength(ref);
            if (isAlive(ref, keyLength)) {
                action.accept(log.pages.read(ref, key));
            }
            ref = left > 1 ? log.after(ref, keyLength) : ref;
        }
    }

    /** Appends a record, and points the slot that {@link #find} gave at it. There must be room. */
    private void put(long[] segment, int found, EncodedKey key, Stamps with) {
        int at = found < 0 ? ~found : found;
        if (found >= 0) {
            log.supersede((int) segment[at], key.length);
        } else if (segment[at] == Table.EMPTY) {
            room--;
        }
        Table.setSlot(segment, at, RecordTable.slotOf(key.hash, log.append(key, with)));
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
        return log.supersededBytes > MIN_GARBAGE_BYTES + log.currentBytes + table.capacity() / 2;
    }

    private long capacityToGrow() {
        return Math.max(Table.capacityToGrow(log.currentRecords), Table.capacityToHold(reservedKeys));
    }

    /** Makes a new table, without the stale slots. Reads no record. */
    private boolean rebuild(long capacity) {
        RecordLog kept = log.records == 0 ? new RecordLog(clock.mask) : log;
        if (!account(bytesOf(capacity, kept))) {
            return false;
        }
        int head = kept.head;
        int shift = kept.records == 0 ? 0 : kept.rebase();
        RecordTable rebuilt = new RecordTable(capacity, kept.pages, this);
        if (kept.records > 0) {
            table.copyTo(
                    rebuilt,
                    slot -> Integer.compareUnsigned((int) slot, head) < 0
                            ? Table.EMPTY
                            : RecordTable.slotOf(slot, (int) slot - shift));
        }
        install(rebuilt, kept);
        return true;
    }

    /** Copies the live records, in order, to new pages that are no larger than they need. */
    private void compact() {
        RecordLog copy = new RecordLog(clock.mask);
        RecordTable rebuilt = new RecordTable(Math.min(table.capacity(), capacityToGrow()), copy.pages, this);
        forEachAlive(key -> {
            int recordBytes = copy.recordBytes(key.length);
            if (!copy.fits(recordBytes)) {
                copy.addPage(
                        (int) Math.min(log.pages.nextPageBytes(recordBytes), log.currentBytes - copy.currentBytes));
            }
            group.hasher.hash(key);
            rebuilt.add(RecordTable.slotOf(key.hash, copy.append(key, stamps)), 0);
        });
        if (account(bytesOf(rebuilt.capacity(), copy))) {
            disordered = disordered > 0 ? copy.records : 0;
            install(rebuilt, copy);
        }
    }

    private void install(RecordTable rebuilt, RecordLog with) {
        stamps = stamps == NO_STAMPS ? new Stamps() : stamps;
        log = with;
        room = rebuilt.maxKeys() - with.currentRecords;
        publish(rebuilt);
    }

    private void publish(RecordTable current) {
        table = current;
        Table.publish(group.tables, index, current);
    }

    private static long bytesOf(long capacity, RecordLog log) {
        return log == NO_LOG ? 0 : BYTES_IN_USE + Table.bytesFor(capacity) + log.pages.memoryBytes();
    }

    private boolean account(long bytes) {
        boolean allowed = bytes == accountedBytes || group.budget.tryTake(bytes - accountedBytes);
        if (allowed) {
            accountedBytes = bytes;
        }
        return allowed;
    }
}
