package io.github.hashfilter.internal.file;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The files of which this process holds a descriptor. For Linux only. */
final class OpenFiles {
    private OpenFiles() {}

    static List<Path> beside(Path file) throws IOException {
        Path folder = file.getParent().toRealPath();
        List<Path> open = new ArrayList<>();
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/self/fd"))) {
            for (Path descriptor : descriptors) {
                try {
                    open.add(Files.readSymbolicLink(descriptor));
                } catch (NoSuchFileException closedMeanwhile) {
                    // It was another thread's.
                }
            }
        }
        return open.stream().filter(path -> path.startsWith(folder)).toList();
    }
}
