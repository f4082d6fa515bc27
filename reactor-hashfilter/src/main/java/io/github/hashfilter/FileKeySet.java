package io.github.hashfilter;

import io.github.hashfilter.internal.codec.KeyEncoding;
import io.github.hashfilter.internal.file.FileJournal;
import io.github.hashfilter.internal.store.Store;
import java.io.IOException;
import reactor.core.scheduler.Schedulers;

/** A compact set whose store writes its changes to a {@link FileJournal}. */
final class FileKeySet<K> extends CompactKeySet<K> implements DurableKeySet<K> {
    private final FileJournal file;

    FileKeySet(KeyEncoding<K> encoding, Store store, FileJournal file) {
        super(encoding, store);
        this.file = file;
    }

    static boolean mayBlock() {
        return !Schedulers.isInNonBlockingThread();
    }

    static void checkMayBlock(String call) {
        if (!mayBlock()) {
            throw new IllegalStateException(call + " waits for the disk, which is not supported in thread "
                    + Thread.currentThread().getName());
        }
    }

    @Override
    public void flush() throws IOException {
        checkMayBlock("flush()");
        file.flush();
    }

    @Override
    public void close() throws IOException {
        file.beginClose();
        checkMayBlock("close()");
        file.awaitClose();
    }
}
