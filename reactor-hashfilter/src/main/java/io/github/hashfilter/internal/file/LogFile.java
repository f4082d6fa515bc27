package io.github.hashfilter.internal.file;

import io.github.hashfilter.internal.store.Journal;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.store.expiry.StoreClock;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A set's file, open for appending. It uses a {@link RandomAccessFile}, which an interrupt does not close. For one
 * thread at a time.
 */
final class LogFile implements Closeable {
    private final Path path;
    private final OpenLock lock;
    private final Header header;
    private final int stampMask;
    private RandomAccessFile file;

    private LogFile(Path path, OpenLock lock, Header header, RandomAccessFile file) {
        this.path = path;
        this.lock = lock;
        this.header = header;
        this.stampMask = header.policy().stamps();
        this.file = file;
    }

    /**
     * Reads the file into the store. It changes the file only once all of it has been accepted. A file of another
     * policy is rewritten at once, since its header must tell the truth about all that is appended.
     */
    static LogFile open(Path given, String codec, Store store, StoreClock clock) throws IOException {
        Path path = realPathOf(given);
        OpenLock lock = OpenLock.acquire(path);
        RandomAccessFile file = null;
        try {
            file = new RandomAccessFile(path.toFile(), "rw");
            Header wanted = Header.create(codec, clock.policy);
            LogFile log;
            if (file.length() == 0) {
                log = new LogFile(path, lock, wanted, file);
                log.writeFirstHeader();
            } else {
                Header found = Header.read(file, path, codec);
                LogReader reader = new LogReader(file, path, found);
                StoreLoader.load(reader, found.policy(), store, clock);
                boolean samePolicy = found.policy().equals(clock.policy);
                log = new LogFile(path, lock, samePolicy ? found : wanted, file);
                if (samePolicy) {
                    file.setLength(reader.end);
                    file.seek(reader.end);
                } else {
                    log.rewrite(store, () -> new FrameBuffer(clock.mask).withPresentOf(clock));
                }
            }
            Files.deleteIfExists(log.temporary());
            return log;
        } catch (Throwable failure) {
            try (lock) {
                if (file != null) {
                    file.close();
                }
            } catch (IOException closeFailure) {
                failure.addSuppressed(closeFailure);
            }
            throw failure;
        }
    }

    /** Through any link, so that a rename replaces the file rather than the link, and every name shares one lock. */
    private static Path realPathOf(Path given) throws IOException {
        if (Files.exists(given) && !Files.isRegularFile(given)) {
            throw new IOException(given + " is not a regular file");
        }
        if (!Files.exists(given)) {
            new RandomAccessFile(given.toFile(), "rw").close();
        }
        return given.toRealPath();
    }

    private void writeFirstHeader() throws IOException {
        try {
            file.write(header.toBytes());
            file.getFD().sync();
        } catch (IOException failure) {
            // Part of a header would be refused for ever.
            file.setLength(0);
            throw failure;
        }
        syncDirectory();
    }

    Path path() {
        return path;
    }

    long length() throws IOException {
        return file.getFilePointer();
    }

    void append(FrameBuffer frames) throws IOException {
        frames.writeTo(file);
    }

    /** Makes all that was appended count. */
    void commit() throws IOException {
        seal(file);
    }

    /**
     * The frames reach the disk before the seal can. It is written twice, so that one damaged byte cannot undo a flush.
     */
    private void seal(RandomAccessFile target) throws IOException {
        target.getFD().sync();
        target.write(ByteBuffer.allocate(2 * Long.BYTES)
                .putLong(header.seal())
                .putLong(header.seal())
                .array());
        target.getFD().sync();
    }

    /**
     * Replaces the file with one that holds only the live keys. The shards are copied one by one while they go on
     * changing; the changes made meanwhile follow, and bring all to one moment.
     */
    void rewrite(Store store, Supplier<FrameBuffer> changesMeanwhile) throws IOException {
        Path temporary = temporary();
        try {
            try (RandomAccessFile target = new RandomAccessFile(temporary.toFile(), "rw")) {
                copyPermissionsTo(temporary);
                target.setLength(0);
                target.write(header.toBytes());
                for (Consumer<Journal> part : store.parts()) {
                    FrameBuffer keys = new FrameBuffer(stampMask);
                    part.accept(keys);
                    keys.writeTo(target);
                }
                changesMeanwhile.get().writeTo(target);
                seal(target);
            }
            // Windows does not rename over a file that is open.
            file.close();
            Files.move(temporary, path, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(temporary);
        }
        syncDirectory();
        file = new RandomAccessFile(path.toFile(), "rw");
        file.seek(file.length());
    }

    private void copyPermissionsTo(Path target) throws IOException {
        PosixFileAttributeView posix = Files.getFileAttributeView(path, PosixFileAttributeView.class);
        if (posix != null) {
            Files.setPosixFilePermissions(target, posix.readAttributes().permissions());
        }
    }

    private void syncDirectory() {
        boolean interrupted = Thread.interrupted();
        try (FileChannel directory = FileChannel.open(path.resolveSibling("."))) {
            directory.force(true);
        } catch (IOException unsupported) {
            // Not every system can open a directory, and those that cannot need no such step.
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private Path temporary() {
        return Path.of(path + ".tmp");
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            file.close();
        }
    }
}
