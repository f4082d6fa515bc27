package io.github.hashfilter.internal.file;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps a second opener out. It locks a file beside the set's, because compaction replaces that one.
 *
 * <p>On POSIX, closing any descriptor of a file drops the whole process's lock on it. So an opener in this process must
 * be refused before it opens the lock file. A system property says who holds it, since every class loader sees those.
 */
final class OpenLock implements Closeable {
    private static final String PROPERTY_PREFIX = "io.github.hashfilter.lock.";
    /** Descriptors that met a holder who had set no property. Closing one would drop that holder's lock. */
    private static final Map<String, RandomAccessFile> LEFT_OPEN = new ConcurrentHashMap<>();

    private final String property;
    private final RandomAccessFile lockFile;

    private OpenLock(String property, RandomAccessFile lockFile) {
        this.property = property;
        this.lockFile = lockFile;
    }

    static OpenLock acquire(Path path) throws IOException {
        Path lockPath = Path.of(path + ".lock");
        String property = PROPERTY_PREFIX + lockPath;
        if (System.getProperties().putIfAbsent(property, "held") != null) {
            throw alreadyOpen(path, "this");
        }
        try {
            return new OpenLock(property, lock(path, lockPath, property));
        } catch (Throwable failure) {
            System.clearProperty(property);
            throw failure;
        }
    }

    private static RandomAccessFile lock(Path path, Path lockPath, String property) throws IOException {
        RandomAccessFile earlier = LEFT_OPEN.remove(property);
        RandomAccessFile file = earlier != null ? earlier : new RandomAccessFile(lockPath.toFile(), "rw");
        try {
            if (file.getChannel().tryLock() == null) {
                throw alreadyOpen(path, "another");
            }
            return file;
        } catch (OverlappingFileLockException heldHere) {
            LEFT_OPEN.put(property, file);
            throw alreadyOpen(path, "this");
        } catch (Throwable failure) {
            file.close();
            throw failure;
        }
    }

    private static IOException alreadyOpen(Path path, String which) {
        return new IOException(path + " is locked: it is already open in " + which + " process");
    }

    @Override
    public void close() throws IOException {
        try {
            lockFile.close();
        } finally {
            System.clearProperty(property);
        }
    }
}
