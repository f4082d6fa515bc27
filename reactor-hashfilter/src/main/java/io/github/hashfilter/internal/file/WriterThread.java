package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.store.Store;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/**
 * The thread that writes a {@link FileJournal}'s changes, flushes them and compacts the file. No other touches the
 * {@link LogFile}, so nothing here needs a guard.
 */
final class WriterThread {
    private static final long MIN_BYTES_TO_REWRITE = 1 << 16;

    private final FileJournal changes;
    private final LogFile file;
    private final Store store;
    private final long flushNanos;

    private long lastFlush = System.nanoTime();
    private boolean uncommitted;

    private WriterThread(FileJournal changes, LogFile file, Store store, long flushMillis) {
        this.changes = changes;
        this.file = file;
        this.store = store;
        this.flushNanos = flushMillis == 0 ? Long.MAX_VALUE : TimeUnit.MILLISECONDS.toNanos(flushMillis);
    }

    static void start(FileJournal changes, LogFile file, Store store, long flushMillis) {
        WriterThread writer = new WriterThread(changes, file, store, flushMillis);
        Thread thread = new Thread(null, writer::run, "hashfilter-file", 0, false);
        thread.setDaemon(true);
        thread.start();
    }

    private void run() {
        try {
            FileJournal.Work work;
            do {
                work = changes.awaitWork(() -> flushNanos - (System.nanoTime() - lastFlush));
                write(work);
            } while (!work.last());
        } catch (Throwable error) {
            changes.failed(error);
            // The file stays locked until its owner closes it.
            changes.awaitClosing();
        }
        try {
            file.close();
        } catch (IOException error) {
            changes.failed(error);
        }
        changes.closed();
    }

    private void write(FileJournal.Work work) throws IOException {
        FrameBuffer frames = changes.takePending(work.flushes() && (uncommitted || changes.hasUnsavedTime()));
        uncommitted |= frames.bytes() > 0;
        file.append(frames);
        if (work.flushes()) {
            commit();
            changes.flushed(work);
        }
    }

    private void commit() throws IOException {
        if (uncommitted) {
            file.commit();
            uncommitted = false;
        }
        if (file.length() > MIN_BYTES_TO_REWRITE + 2 * store.recordBytes()) {
            file.rewrite(store, () -> changes.takePending(true));
        }
        lastFlush = System.nanoTime();
    }
}
