package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.internal.table.EncodedKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries a store's changes to its {@link LogFile}. Changes gather in memory, in the one order in which they took this
 * object's monitor, and a {@link WriterThread} takes them from there.
 *
 * <p>The monitor guards all that is shared, and everyone who changes something that another waits for wakes all. It is
 * taken inside a shard's monitor, so the writer thread never holds it while it asks the store; and a change waits for
 * room before it takes its shard, since the writer thread may need that shard to make room.
 *
 * <p>Only the writer thread waits on the monitor, which on Java 21 would pin a virtual thread's carrier. Callers wait
 * on a latch, which they pick up under the monitor as they test their condition, so that no wake-up is lost.
 */
public final class FileJournal implements Journal {
    private static final long WRITE_BYTES = 1 << 20;
    private static final long MAX_PENDING_BYTES = 32 << 20;
    /** For threads that cannot wait. Operators stop long before, so only direct calls come this far. */
    private static final long HARD_LIMIT_BYTES = 512 << 20;
    /** What one subscription may have asked its source for, and so may add to a backlog that is full. */
    private static final int REQUESTED_BYTES = 8 << 20;

    private static final int MAX_REQUESTED_KEYS = 8192;

    /**
     * What the writer thread is to do besides writing the changes: whether to flush, for which calls, and whether to
     * end.
     */
    record Work(boolean flushes, long flushesAsked, boolean last) {}

    private final Path path;
    private final StoreClock clock;
    private final BooleanSupplier mayBlock;
    /** Added to under the monitor while there is no room, and emptied after each change that can make some. */
    private final Queue<Runnable> awaitingRoom = new ConcurrentLinkedQueue<>();
    /** The longest recent key. It starts as a cautious guess, and halves with each write of changes. */
    private volatile int longKeyBytes = 1 << 15;

    private CountDownLatch nextProgress = new CountDownLatch(1);
    private FrameBuffer pending;
    private StoreClock.@Nullable Reading savedReading;
    private long flushesAsked;
    private long flushesDone;
    private boolean closing;
    private boolean closed;
    private boolean closeReported;
    private @Nullable Throwable failure;
    /** Whether a change must take the monitor first, to wait or be refused. */
    private volatile boolean obstructed;

    private FileJournal(Path path, StoreClock clock, BooleanSupplier mayBlock) {
        this.mayBlock = mayBlock;
        this.path = path;
        this.clock = clock;
        this.pending = new FrameBuffer(clock.mask);
    }

    /** Reads the file into an empty store, and keeps its changes from then on. An interval of zero never flushes. */
    public static FileJournal open(
            Path path, String codec, Store store, StoreClock clock, long flushMillis, BooleanSupplier mayBlock)
            throws IOException {
        LogFile file = LogFile.open(path, codec, store, clock);
        FileJournal opened = new FileJournal(file.path(), clock, mayBlock);
        store.attach(opened);
        WriterThread.start(opened, file, store, flushMillis);
        return opened;
    }

    @Override
    public void beforeChange() {
        if (obstructed) {
            awaitRoom();
        }
    }

    private void awaitRoom() {
        if (mayBlock.getAsBoolean()) {
            awaitUninterruptibly(() -> !isFull());
        }
        checkAcceptsChanges();
    }

    private synchronized void checkAcceptsChanges() {
        if (failure != null) {
            throw new UncheckedIOException(writeFailed(failure));
        }
        if (closing) {
            throw refusedAsClosed();
        }
        if (pending.bytes() >= HARD_LIMIT_BYTES) {
            throw new IllegalStateException("The disk is 512 MiB behind the set in " + path + ", and thread "
                    + Thread.currentThread().getName() + " cannot wait for it");
        }
    }

    /** A journal that has failed or is closing is not full, so that changes come and are refused. */
    private synchronized boolean isFull() {
        return failure == null && !closing && pending.bytes() >= MAX_PENDING_BYTES;
    }

    @Override
    public int keysToRequest() {
        return obstructed && !mayBlock.getAsBoolean() && isFull()
                ? 0
                : Math.min(MAX_REQUESTED_KEYS, REQUESTED_BYTES / longKeyBytes);
    }

    @Override
    public synchronized boolean callWhenRoom(Runnable callback) {
        return isFull() && awaitingRoom.add(callback);
    }

    private IllegalStateException refusedAsClosed() {
        return new IllegalStateException("The set in " + path + " is closed");
    }

    @Override
    public synchronized void put(EncodedKey key, Stamps stamps) {
        long before = bytesBeforeChange();
        pending.put(key, stamps);
        if (key.length > longKeyBytes) {
            longKeyBytes = key.length;
        }
        afterChange(before);
    }

    @Override
    public synchronized void remove(EncodedKey key) {
        long before = bytesBeforeChange();
        pending.remove(key);
        afterChange(before);
    }

    @Override
    public synchronized void clear() {
        long before = bytesBeforeChange();
        pending.clear();
        afterChange(before);
    }

    /** A change that {@code close} has overtaken may miss the last flush, so it must not seem to succeed. */
    private long bytesBeforeChange() {
        if (closing) {
            throw refusedAsClosed();
        }
        return pending.bytes();
    }

    private void afterChange(long bytesBefore) {
        long bytes = pending.bytes();
        if (bytes != bytesBefore && bytes >= WRITE_BYTES) {
            obstructed = closing || failure != null || bytes >= MAX_PENDING_BYTES;
            notifyAll();
        }
    }

    public void flush() throws IOException {
        long mine = askForFlush();
        awaitUninterruptibly(() -> failure != null || flushesDone >= mine);
        synchronized (this) {
            if (flushesDone < mine && failure != null) {
                throw writeFailed(failure);
            }
        }
    }

    private synchronized long askForFlush() throws IOException {
        if (closing) {
            throw new IOException("The set in " + path + " is closed");
        }
        notifyAll();
        return ++flushesAsked;
    }

    public void beginClose() {
        synchronized (this) {
            closing = true;
            obstructed = true;
            wakeAll();
        }
        announceRoom();
    }

    public void awaitClose() throws IOException {
        awaitUninterruptibly(() -> closed);
        synchronized (this) {
            boolean first = !closeReported;
            closeReported = true;
            if (first && failure != null) {
                throw writeFailed(failure);
            }
        }
    }

    /** The caller must not hold the monitor. */
    private void awaitUninterruptibly(BooleanSupplier condition) {
        boolean interrupted = false;
        for (CountDownLatch next = progressUnless(condition); next != null; next = progressUnless(condition)) {
            try {
                next.await();
            } catch (InterruptedException interrupt) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized @Nullable CountDownLatch progressUnless(BooleanSupplier condition) {
        return condition.getAsBoolean() ? null : nextProgress;
    }

    private void wakeAll() {
        notifyAll();
        nextProgress.countDown();
        nextProgress = new CountDownLatch(1);
    }

    private IOException writeFailed(Throwable cause) {
        return new IOException("Writing " + path + " failed: " + cause.getMessage(), cause);
    }

    // The writer thread's side.

    /** Waits until a flush is due, or enough has gathered to be worth writing. */
    synchronized Work awaitWork(LongSupplier nanosToNextFlush) {
        while (true) {
            long nanos = nanosToNextFlush.getAsLong();
            boolean flushes = closing || flushesAsked > flushesDone || nanos <= 0;
            if (flushes || pending.bytes() >= WRITE_BYTES) {
                return new Work(flushes, flushesAsked, closing);
            }
            try {
                wait(Math.max(1, TimeUnit.NANOSECONDS.toMillis(nanos)));
            } catch (InterruptedException ignored) {
                // Only closing the set ends its writer.
            }
        }
    }

    synchronized boolean hasUnsavedTime() {
        return clock.mask != 0 && clock.reading() != savedReading;
    }

    FrameBuffer takePending(boolean withPresent) {
        FrameBuffer taken;
        synchronized (this) {
            taken = pending;
            if (taken.bytes() > 0) {
                longKeyBytes = Math.max(1, longKeyBytes / 2);
            }
            if (withPresent) {
                savedReading = clock.reading();
                taken.withPresentOf(clock);
            }
            pending = new FrameBuffer(clock.mask);
            obstructed = closing;
            wakeAll();
        }
        announceRoom();
        return taken;
    }

    private void announceRoom() {
        for (Runnable next = awaitingRoom.poll(); next != null; next = awaitingRoom.poll()) {
            next.run();
        }
    }

    synchronized void flushed(Work work) {
        flushesDone = work.flushesAsked();
        wakeAll();
    }

    void failed(Throwable error) {
        synchronized (this) {
            if (failure == null) {
                failure = error;
            }
            obstructed = true;
            wakeAll();
        }
        announceRoom();
    }

    void awaitClosing() {
        awaitUninterruptibly(() -> closing);
    }

    synchronized void closed() {
        closed = true;
        wakeAll();
    }
}
