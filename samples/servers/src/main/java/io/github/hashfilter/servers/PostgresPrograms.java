package io.github.hashfilter.servers;

import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.tukaani.xz.XZInputStream;

/** Finds the folder that has {@code postgres} and {@code initdb}. */
final class PostgresPrograms {
    /** Where packages put a folder for each version, off the PATH. */
    private static final List<String> HOMES =
            List.of("/usr/lib/postgresql", "/usr", "/opt/homebrew/opt", "/usr/local/opt");

    private PostgresPrograms() {}

    /** The machine's own programs, or else those from Maven, unpacked under {@code scratch}. */
    static Path find(Path scratch) throws IOException {
        String chosen = System.getProperty("postgres.bin", "");
        if (chosen.isEmpty()) {
            Optional<Path> installed = installed();
            return installed.isPresent() ? installed.get() : unpack(scratch);
        }
        return chosen.equals("maven") ? unpack(scratch) : Path.of(chosen);
    }

    private static Optional<Path> installed() throws IOException {
        List<Path> folders = new ArrayList<>();
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .forEach(folder -> folders.add(Path.of(folder).toAbsolutePath()));
        for (String home : HOMES) {
            if (Files.isDirectory(Path.of(home))) {
                try (Stream<Path> versions = Files.list(Path.of(home))) {
                    versions.sorted(Comparator.reverseOrder()).forEach(version -> folders.add(version.resolve("bin")));
                }
            }
        }
        return folders.stream()
                .filter(bin -> Files.isExecutable(bin.resolve("postgres")) && Files.isExecutable(bin.resolve("initdb")))
                .findFirst();
    }

    private static Path unpack(Path scratch) throws IOException {
        String system = System.getProperty("os.name").startsWith("Mac") ? "darwin" : "linux";
        InputStream archive = PostgresPrograms.class.getResourceAsStream("/postgres-" + system + "-x86_64.txz");
        if (archive == null) {
            throw new IOException("PostgreSQL is not installed, and its programs from Maven are not on the class path");
        }
        try (var tar = new TarArchiveInputStream(new XZInputStream(new BufferedInputStream(archive)))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                Path file = scratch.resolve(entry.getName()).normalize();
                if (!file.startsWith(scratch)) {
                    throw new IOException("The archive's entry " + entry.getName() + " lies outside it");
                }
                Files.createDirectories(entry.isDirectory() ? file : file.resolveSibling(""));
                if (entry.isSymbolicLink()) {
                    Files.createSymbolicLink(file, Path.of(entry.getLinkName()));
                } else if (!entry.isDirectory()) {
                    Files.copy(tar, file);
                    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
                }
            }
        }
        return scratch.resolve("bin");
    }
}
