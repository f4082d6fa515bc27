package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Stamps;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import io.github.hashfilter.internal.table.EncodedKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries a store's changes to its {@link LogFile}. Changes gather in memory, in the one order in which they took this
 * object's monitor, and a {@link WriterThread} takes them from there.
 *
 * <p>The monitor guards all that is shared, and everyone who changes something that another waits for notifies all. It
 * is taken inside a shard's monitor, so the writer thread never holds it while it asks the store; and a change waits
 * for room before it takes its shard, since the writer thread may need that shard to make room.
 */
public final class FileJournal implements Journal {
    private static final long WRITE_BYTES = 1 << 20;
    private static final long MAX_PENDING_BYTES = 32 << 20;

    /**
     * What the writer thread is to do besides writing the changes: whether to flush, for which calls, and whether to
     * end.
     */
    record Work(boolean flushes, long flushesAsked, boolean last) {}

    private final Path path;
    private final StoreClock clock;

    private FrameBuffer pending;
    private long savedTime = Long.MIN_VALUE;
    private long flushesAsked;
    private long flushesDone;
    private boolean closing;
    private boolean closed;
    private boolean closeReported;
    private @Nullable Throwable failure;
    /** Whether a change must take the monitor first, to wait or be refused. */
    private volatile boolean obstructed;

    private FileJournal(Path path, StoreClock clock) {
        this.path = path;
        this.clock = clock;
        this.pending = new FrameBuffer(clock.mask);
    }

    /** Reads the file into an empty store, and keeps its changes from then on. An interval of zero never flushes. */
    public static FileJournal open(Path path, String codec, Store store, StoreClock clock, long flushMillis)
            throws IOException {
        LogFile file = LogFile.open(path, codec, store, clock);
        FileJournal opened = new FileJournal(file.path(), clock);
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

    private synchronized void awaitRoom() {
        awaitUninterruptibly(() -> failure != null || closing || pending.bytes() < MAX_PENDING_BYTES);
        if (failure != null) {
            throw new UncheckedIOException(writeFailed(failure));
        }
        if (closing) {
            throw refusedAsClosed();
        }
    }

    private IllegalStateException refusedAsClosed() {
        return new IllegalStateException("The set in " + path + " is closed");
    }

    @Override
    public synchronized void put(EncodedKey key, Stamps stamps) {
        long before = bytesBeforeChange();
        pending.put(key, stamps);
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

    public synchronized void flush() throws IOException {
        if (closing) {
            throw new IOException("The set in " + path + " is closed");
        }
        long mine = ++flushesAsked;
        notifyAll();
        awaitUninterruptibly(() -> failure != null || flushesDone >= mine);
        if (flushesDone < mine && failure != null) {
            throw writeFailed(failure);
        }
    }

    public synchronized void beginClose() {
        closing = true;
        obstructed = true;
        notifyAll();
    }

    public synchronized void awaitClose() throws IOException {
        awaitUninterruptibly(() -> closed);
        boolean first = !closeReported;
        closeReported = true;
        if (first && failure != null) {
            throw writeFailed(failure);
        }
    }

    private void awaitUninterruptibly(BooleanSupplier condition) {
        boolean interrupted = false;
        while (!condition.getAsBoolean()) {
            interrupted |= waitOnce(0);
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns whether it was interrupted. */
    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private boolean waitOnce(long millis) {
        try {
            wait(millis);
            return false;
        } catch (InterruptedException interrupt) {
            return true;
        }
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
            waitOnce(Math.max(1, TimeUnit.NANOSECONDS.toMillis(nanos)));
        }
    }

    synchronized boolean hasUnsavedTime() {
        return clock.time() != savedTime;
    }

    /** The present is saved too, since a key may be gone only because of how far it has come. */
    synchronized FrameBuffer takePending(boolean withPresent) {
        FrameBuffer taken = pending;
        if (withPresent && clock.mask != 0) {
            savedTime = clock.time();
            taken.present(savedTime, clock.insertions());
        }
        pending = new FrameBuffer(clock.mask);
        obstructed = closing;
        notifyAll();
        return taken;
    }

    synchronized void flushed(Work work) {
        flushesDone = work.flushesAsked();
        notifyAll();
    }

    synchronized void failed(Throwable error) {
        if (failure == null) {
            failure = error;
        }
        obstructed = true;
        notifyAll();
    }

    synchronized void awaitClosing() {
        awaitUninterruptibly(() -> closing);
    }

    synchronized void closed() {
        closed = true;
        notifyAll();
    }
}
