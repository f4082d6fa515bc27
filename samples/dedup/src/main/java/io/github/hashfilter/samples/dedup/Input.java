package io.github.hashfilter.samples.dedup;

import java.io.File;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A file or standard input, unpacked if it is gzip, and how much of it has been read. */
final class Input {
    static final String STANDARD = "-";

    private final String name;
    private final @Nullable File file;
    private InputStream stream;
    private @Nullable InputStream content;
    private boolean gzip;
    private volatile long bytesRead;

    private Input(String name, @Nullable File file, InputStream stream) {
        this.name = name;
        this.file = file;
        this.stream = stream;
    }

    /** Checks a file without opening it, which would disturb a named pipe. */
    static Input of(String argument, InputStream standardInput) {
        if (argument.equals(STANDARD)) {
            return new Input("standard input", null, standardInput);
        }
        File file = new File(argument);
        if (!file.exists()) {
            throw new DedupException(argument + ": no such file");
        }
        if (file.isDirectory()) {
            throw new DedupException(argument + ": is a directory");
        }
        if (!file.canRead()) {
            throw new DedupException(argument + ": permission denied");
        }
        return new Input(argument, file, InputStream.nullInputStream());
    }

    String name() {
        return name;
    }

    /** The size in bytes, or -1 for a pipe. */
    long size() {
        return file != null && file.isFile() ? file.length() : -1;
    }

    /**
     * The same file, to be read apart from this, or null for a pipe. Opening /dev/stdin again may share its position.
     */
    @Nullable
    Input copy() {
        return size() < 0 || name.startsWith("/dev/") ? null : new Input(name, file, InputStream.nullInputStream());
    }

    long bytesRead() {
        return bytesRead;
    }

    void open() {
        try {
            if (file != null) {
                stream = new FileInputStream(file);
            }
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** Waits for at least one byte, and returns how many came, or -1 at the end. */
    int read(byte[] target, int offset, int length) {
        try {
            if (content == null) {
                content = unpack();
            }
            return content.read(target, offset, length);
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    private InputStream unpack() throws IOException {
        Compression.Detected detected = Compression.detect(new CountedStream());
        gzip = detected.format() == Compression.GZIP;
        if (gzip) {
            detected = Compression.detect(new GzipStream(detected.stream()));
        }
        Compression other = detected.format();
        if (other != null) {
            throw new DedupException(name + ": " + other.refusal());
        }
        return detected.stream();
    }

    /**
     * Damaged gzip can unpack to nonsense long before its checksum tells, so a fault in its text may be only a sign.
     */
    DedupException causeOf(DedupException fault) {
        if (!gzip || content == null || fault.getCause() instanceof ZipException) {
            return fault;
        }
        if (size() < 0) {
            // The end of a pipe may never come.
            return new DedupException(fault.getMessage() + " (unless the gzip data is damaged)", fault);
        }
        try {
            content.transferTo(OutputStream.nullOutputStream());
            return fault;
        } catch (IOException e) {
            return unreadable(e);
        }
    }

    void close() {
        try {
            if (file != null) {
                stream.close();
            }
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    DedupException faultAt(long line, String problem) {
        return new DedupException(name + ", line " + line + ": " + problem);
    }

    private DedupException unreadable(IOException cause) {
        return new DedupException(name + ": cannot read: " + cause.getMessage(), cause);
    }

    /** Counts the bytes as they are stored, which is what the size is of. */
    private final class CountedStream extends FilterInputStream {
        CountedStream() {
            super(stream);
        }

        @Override
        @SuppressWarnings("NonAtomicVolatileUpdate") // One thread reads at a time.
        public int read(byte[] target, int offset, int length) throws IOException {
            int count = in.read(target, offset, length);
            bytesRead += Math.max(count, 0);
            return count;
        }

        /** Standard input stays open, since it may be named twice. */
        @Override
        public void close() {}
    }
}
