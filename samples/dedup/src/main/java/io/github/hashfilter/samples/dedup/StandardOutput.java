package io.github.hashfilter.samples.dedup;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;

/** The process's standard output. Unlike {@code System.out}, it reports a failed write, and can be synced. */
final class StandardOutput extends FileOutputStream implements Output.Syncable {
    private static final Path LINK = Path.of("/dev/stdout");

    /** A pipe, a terminal or a device has no disk behind it, and would refuse a sync. */
    private final boolean isFile = Files.isRegularFile(LINK);

    private boolean folderSynced;

    StandardOutput() {
        super(FileDescriptor.out);
    }

    @Override
    public void sync() throws IOException {
        if (isFile) {
            getChannel().force(true);
            folderSynced = folderSynced || syncFolder();
        }
    }

    /** The shell may have just created the file, whose name is not safe until its folder is synced too. */
    private static boolean syncFolder() {
        try (FileChannel folder = FileChannel.open(LINK.toRealPath().resolveSibling("."))) {
            folder.force(true);
            return true;
        } catch (IOException unsupported) {
            // A folder may be unreadable, and some file systems sync only files. Neither should stop the run.
            return false;
        }
    }
}
