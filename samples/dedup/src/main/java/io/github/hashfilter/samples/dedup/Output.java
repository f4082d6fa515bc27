package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import org.jspecify.annotations.Nullable;

/**
 * Buffered lines of UTF-8. It is thread-safe: rows come from the reading thread or, while that is blocked, from one of
 * the library's, and a third thread flushes. After a failure nothing more is written, so the output has no gap.
 */
final class Output {
    /** Whoever read the output has gone, as {@code head} does. */
    static final class ClosedException extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** A target that can put what it was given on a disk. */
    interface Syncable {
        void sync() throws IOException;
    }

    private final OutputStream stream;
    private final Syncable disk;
    private boolean unsynced;
    private @Nullable RuntimeException failure;

    Output(OutputStream target) {
        this.stream = new BufferedOutputStream(target, 1 << 16);
        this.disk = target instanceof Syncable syncable ? syncable : () -> {};
    }

    synchronized void writeLine(String text) {
        throwIfFailed();
        try {
            stream.write(text.getBytes(UTF_8));
            stream.write('\n');
            unsynced = true;
        } catch (IOException e) {
            throw fail(e);
        }
    }

    synchronized void flush() {
        throwIfFailed();
        try {
            stream.flush();
        } catch (IOException e) {
            throw fail(e);
        }
    }

    /** Flushes, and waits for the disk. A failure is final: a second sync may succeed although the rows are gone. */
    synchronized void sync() {
        flush();
        try {
            if (unsynced) {
                disk.sync();
                unsynced = false;
            }
        } catch (IOException e) {
            throw fail(e);
        }
    }

    private void throwIfFailed() {
        if (failure != null) {
            throw failure;
        }
    }

    private RuntimeException fail(IOException cause) {
        failure = isClosedPipe(cause)
                ? new ClosedException()
                : new DedupException("cannot write the output: " + cause.getMessage(), cause);
        return failure;
    }

    /** Java gives only the system's message, in the user's language. Breaking a pipe of our own shows what that is. */
    private static boolean isClosedPipe(IOException cause) {
        try {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                sink.write(ByteBuffer.allocate(1));
            }
            return false;
        } catch (IOException broken) {
            return String.valueOf(broken.getMessage()).equals(cause.getMessage());
        }
    }
}
