package io.github.hashfilter.internal.file;

import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.testing.ManualClock;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** What a durable set does to its files, and when. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LogFileTest {
    private static final String LARGE = "k".repeat(100_000);

    private final KeySet.Builder<String> builder =
            KeySet.builder(KeyCodec.strings()).clock(new ManualClock()).flushInterval(Duration.ZERO);
    private Path file;
    private Path temporary;

    @BeforeEach
    void nameFiles(@TempDir Path directory) {
        file = directory.resolve("set");
        temporary = directory.resolve("set.tmp");
    }

    private List<String> keysIn(Path path) throws IOException {
        try (DurableKeySet<String> set = builder.open(path)) {
            return set.toList();
        }
    }

    private List<String> keysAfterACrash() {
        try {
            return keysIn(Files.write(file.resolveSibling("copy"), Files.readAllBytes(file)));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void compact(DurableKeySet<String> set) throws IOException {
        set.insert(LARGE);
        set.remove(LARGE);
        set.flush();
    }

    @Test
    void flushesByItselfAgainAndAgain() throws IOException {
        try (DurableKeySet<String> set =
                builder.flushInterval(Duration.ofMillis(5)).open(file)) {
            for (String key : List.of("a", "b")) {
                set.insert(key);
                eventually(() -> assertThat(keysAfterACrash()).contains(key));
            }
        }
    }

    @Test
    void doesNotFlushByItselfBeforeItsInterval() throws IOException {
        try (DurableKeySet<String> set =
                builder.flushInterval(Duration.ofMinutes(1)).open(file)) {
            set.flush();
            // The writer has finished with the first before it takes the second.
            for (int large = 1; large <= 2; large++) {
                set.insert(Integer.toString(large).repeat(1 << 20));
                long written = (long) large << 20;
                eventually(() -> assertThat(file.toFile().length()).isGreaterThan(written));
            }
            assertThat(keysAfterACrash()).isEmpty();
        }
    }

    @Test
    void anOpenSetDoesNotKeepTheJvmAlive() throws Exception {
        FutureTask<DurableKeySet<String>> opening = new FutureTask<>(() -> builder.open(file));
        Thread opener = new Thread(opening);
        // A new thread takes after the one that makes it.
        opener.setDaemon(false);
        opener.start();
        try (DurableKeySet<String> set = opening.get()) {
            set.flush();
            assertThat(Thread.getAllStackTraces().keySet())
                    .filteredOn(thread -> thread.getName().equals("hashfilter-file"))
                    .isNotEmpty()
                    .allMatch(Thread::isDaemon);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void leavesNoDescriptorOpen() throws IOException {
        try (DurableKeySet<String> set = builder.open(file)) {
            compact(set);
            assertThat(OpenFiles.beside(file)).hasSize(2);
        }
        assertThat(OpenFiles.beside(file)).isEmpty();
    }

    @Test
    void changesThatAreWrittenEarlyCountOnlyFromTheNextFlush() throws IOException {
        try (DurableKeySet<String> set = builder.open(file)) {
            set.flush();
            set.insert("k".repeat(1 << 20));
            eventually(() -> assertThat(file.toFile().length()).isGreaterThan(1 << 20));
            assertThat(keysAfterACrash()).isEmpty();
            set.flush();
            assertThat(keysAfterACrash()).hasSize(1);
        }
    }

    @Test
    void goesOnFromAFileWithNoFlushAndKeepsAFlushOfOneByte() throws IOException {
        builder.open(file).close();
        try (DurableKeySet<String> set = builder.open(file)) {
            set.insert("a");
            set.flush();
            assertThat(keysAfterACrash()).containsExactly("a");
            set.clear();
        }
        assertThat(keysIn(file)).isEmpty();
    }

    @Test
    void aFlushWithNothingNewWritesNothing() throws IOException {
        try (DurableKeySet<String> set =
                builder.expireAfterFirstSeen(Duration.ofDays(1)).open(file)) {
            set.insert("a");
            set.flush();
            byte[] flushed = Files.readAllBytes(file);
            set.flush();
            assertThat(file).hasBinaryContent(flushed);
        }
    }

    @Test
    void isCompactedOnlyOnceItIsTwiceItsKeysAnd64KibMore() throws IOException {
        try (DurableKeySet<String> set = builder.open(file)) {
            set.insert("live" + LARGE);
            set.insert(LARGE.substring(20_000));
            set.remove(LARGE.substring(20_000));
            set.flush();
            assertThat(file.toFile().length()).isGreaterThan(260_000);
            set.insert(LARGE.substring(90_000));
            set.remove(LARGE.substring(90_000));
            set.flush();
            assertThat(file.toFile().length()).isLessThan(101_000);
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aCompactionKeepsThePermissionsAndALink() throws IOException {
        Files.setPosixFilePermissions(Files.createFile(file), PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(file.resolveSibling("link"), file);
        try (DurableKeySet<String> set = builder.open(link)) {
            compact(set);
        }
        assertThat(link).isSymbolicLink();
        assertThat(file.toFile().length()).isLessThan(100);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-r-----");
    }

    @Test
    void anInsertionStillCountsOnceItIsCompactedAway() throws IOException {
        try (DurableKeySet<String> set = builder.maximumSize(2).open(file)) {
            set.insert("a");
            compact(set);
        }
        try (DurableKeySet<String> set = builder.open(file)) {
            set.insert("b");
            assertThat(set.toList()).containsExactly("b");
        }
    }

    @Test
    void whatACrashLeftOfACompactionIsNotTakenIntoTheNext() throws IOException {
        try (DurableKeySet<String> set = builder.open(file)) {
            set.insert("a");
        }
        Files.write(temporary, new byte[1_000]);
        try (DurableKeySet<String> set = builder.maximumSize(9).open(file)) {
            set.insert("b");
        }
        assertThat(keysIn(file)).containsExactlyInAnyOrder("a", "b");
    }

    @Test
    void afterAFailedWriteChangesAreRefusedAndTheLastFlushIsKept() throws IOException {
        DurableKeySet<String> set = builder.open(file);
        set.insert("a");
        Files.createDirectory(temporary);
        assertThatIOException().isThrownBy(() -> compact(set)).withMessageContaining("set failed");
        assertThatExceptionOfType(UncheckedIOException.class).isThrownBy(() -> set.insert("b"));
        assertThatIOException().isThrownBy(set::flush).withMessageContaining("set failed");
        assertThatIOException().isThrownBy(() -> builder.open(file)).withMessageContaining("already open");
        assertThatIOException().isThrownBy(set::close).withMessageContaining("set failed");
        set.close();
        assertThat(keysIn(file)).containsExactly("a");
    }

    @Test
    void refusesAFileThatOtherCodeHasLockedUntilItLetsGo() throws IOException {
        try (RandomAccessFile lock = new RandomAccessFile(file + ".lock", "rw")) {
            lock.getChannel().lock();
            assertThatIOException().isThrownBy(() -> builder.open(file)).withMessageContaining("in this process");
        }
        assertThat(keysIn(file)).isEmpty();
    }

    @Test
    void refusesADirectory() throws IOException {
        Files.createDirectory(file);
        assertThatIOException().isThrownBy(() -> builder.open(file)).withMessageContaining("not a regular file");
    }

    @Test
    void aCodecsNameMayHaveUpTo65535Bytes() throws IOException {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> withNameOf(65_536).open(file))
                .withMessageContaining("65535 bytes");
        for (boolean isNew : new boolean[] {true, false}) {
            try (DurableKeySet<byte[]> set = withNameOf(65_535).maximumSize(1).open(file)) {
                assertThat(set.insert(new byte[1])).isEqualTo(isNew);
            }
        }
    }

    private static KeySet.Builder<byte[]> withNameOf(int bytes) {
        return KeySet.builder(KeyCodec.<byte[]>of("n".repeat(bytes), key -> key, key -> key));
    }
}
