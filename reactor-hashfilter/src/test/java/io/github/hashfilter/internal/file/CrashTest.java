package io.github.hashfilter.internal.file;

import static io.github.hashfilter.internal.file.SetWriterProcess.BATCH;
import static io.github.hashfilter.internal.file.SetWriterProcess.BOUND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.dynatrace.hash4j.hashing.Hashing;
import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.internal.file.SetWriterProcess.Kind;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;

/** A real process that is killed, runs out of disk, or contends for the file. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CrashTest {
    private static final int KILLS = Integer.getInteger("crash.kills", 4);

    private Kind kind = Kind.FORGETTING;
    private Path file;
    private volatile Process child;

    @BeforeEach
    void nameFile(@TempDir Path directory) {
        file = directory.resolve("set");
    }

    @AfterEach
    void kill() throws InterruptedException {
        // Through the handle, which leaves its output readable.
        child.toHandle().destroyForcibly();
        child.waitFor();
    }

    private BufferedReader start(String... prefix) throws IOException {
        List<String> command = new ArrayList<>(List.of(prefix));
        command.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Xmx64m",
                "-cp",
                classPathOf(SetWriterProcess.class, KeySet.class, Flux.class, Publisher.class, Hashing.class),
                SetWriterProcess.class.getName(),
                file.toString(),
                kind.name()));
        child = new ProcessBuilder(command).start();
        return child.inputReader();
    }

    /** A short class path, since opening every jar of the tests would be much of a child's work. */
    private static String classPathOf(Class<?>... classes) {
        return Stream.of(classes)
                .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
                .map(location -> Path.of(URI.create(location.toString())).toString())
                .collect(Collectors.joining(File.pathSeparator));
    }

    /** The kills are aimed at a compaction and at a write by turns. They go on until two have hit a compaction. */
    @ParameterizedTest
    @EnumSource
    @Timeout(value = 1, unit = TimeUnit.DAYS) // Each kill has a limit of its own.
    void aKillLosesNoFlushedKeyAndInventsNone(Kind killed) throws IOException {
        kind = killed;
        Random random = new Random(5);
        Path temporary = Path.of(file + ".tmp");
        int kills = 0;
        int inCompaction = 0;
        int tornTails = 0;
        for (; kills < KILLS || inCompaction < 2; kills++) {
            assertThat(kills).as("kills, too few of them in a compaction").isLessThan(KILLS + 100);
            Runnable aim = kills % 2 == 0 ? () -> awaitCompaction(temporary, random) : this::awaitWrite;
            long flushed = assertTimeoutPreemptively(Duration.ofMinutes(2), () -> writeAndKill(random.nextInt(8), aim));
            inCompaction += Files.exists(temporary) ? 1 : 0;
            tornTails += hasTornTail() ? 1 : 0;
            assertHoldsAllUpTo(flushed);
            assertThat(temporary).doesNotExist();
        }
        System.out.printf(
                "%s: %d kills, %d in a compaction, %d left a torn tail%n", kind, kills, inCompaction, tornTails);
    }

    /** Lets a writer replace all its keys and go on a little. Returns the last key that it said was flushed. */
    private long writeAndKill(int furtherBatches, Runnable aim) throws IOException, InterruptedException {
        try (BufferedReader output = start()) {
            String flushed = null;
            for (int lines = BOUND / BATCH + furtherBatches; lines > 0; lines--) {
                flushed = output.readLine();
            }
            aim.run();
            assertThat(child.isAlive())
                    .as("the writer lives until it is killed")
                    .isTrue();
            kill();
            return Long.parseLong(output.lines().reduce(flushed, (earlier, later) -> later));
        }
    }

    private void awaitCompaction(Path temporary, Random random) {
        while (child.isAlive() && !Files.exists(temporary)) {
            LockSupport.parkNanos(100_000);
        }
        LockSupport.parkNanos(random.nextInt(5_000_000));
    }

    /** It spins, since the seal follows a write within a millisecond. */
    private void awaitWrite() {
        File log = file.toFile();
        for (long before = log.length(); child.isAlive() && log.length() == before; ) {
            Thread.onSpinWait();
        }
    }

    private boolean hasTornTail() throws IOException {
        try (RandomAccessFile log = new RandomAccessFile(file.toFile(), "r")) {
            Header header = Header.read(log, file, KeyCodec.longs().name());
            assertThat(header.policy().forgets()).isEqualTo(kind == Kind.FORGETTING);
            return new LogReader(log, file, header).end < log.length();
        }
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void aFullDiskGivesAnErrorAndTheFileStillOpens() throws IOException {
        try (BufferedReader output = start("sh", "-c", "ulimit -f 500 && exec \"$@\"", "sh")) {
            List<String> lines = output.lines().limit(100).toList();
            assertThat(lines.get(lines.size() - 1)).contains("Writing", "set failed");
            assertHoldsAllUpTo(Long.parseLong(lines.get(lines.size() - 2)));
        }
    }

    @Test
    void aDiskThatFillsWithinTheFirstHeaderLeavesAFileThatOpens() throws IOException {
        // The shell's ulimit counts in blocks, and a header is smaller than one.
        Path prlimit = Path.of("/usr/bin/prlimit");
        assumeTrue(Files.isExecutable(prlimit), "prlimit is not installed");
        try (BufferedReader output = start(prlimit.toString(), "--fsize=10", "env", "LC_ALL=C")) {
            assertThat(output.lines()).containsExactly("File too large");
        }
        try (DurableKeySet<Long> set = kind.open(file)) {
            assertThat(set.toList()).isEmpty();
        }
    }

    @Test
    void refusesAFileThatAnotherProcessHasOpen() throws IOException {
        try (BufferedReader output = start()) {
            assertThat(output.readLine()).isEqualTo(String.valueOf(BATCH));
            assertThatIOException()
                    .isThrownBy(() -> kind.open(file))
                    .withMessageContaining("already open in another process");
            if (OS.LINUX.isCurrentOs()) {
                // The collector would close one that was left, and so drop the lock of a later opener.
                assertThat(OpenFiles.beside(file)).isEmpty();
            }
        }
    }

    @Test
    void keepsItsLockAfterRefusingAnOpenerInThisProcess() throws IOException {
        try (DurableKeySet<Long> set = kind.open(file)) {
            assertThatIOException().isThrownBy(() -> kind.open(file));
            try (BufferedReader output = start()) {
                assertThat(output.readLine()).contains("already open in another process");
            }
            assertThat(set.insert(1L)).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void keepsItsLockAfterRefusingAnotherClassLoader(boolean propertiesAreReplaced) throws Exception {
        List<URL> classPath = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            classPath.add(Path.of(entry).toUri().toURL());
        }
        Properties before = (Properties) System.getProperties().clone();
        try (DurableKeySet<Long> set = kind.open(file);
                URLClassLoader other =
                        new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            if (propertiesAreReplaced) {
                System.setProperties(before);
            }
            Class<?> codec = other.loadClass(KeyCodec.class.getName());
            Object builder = other.loadClass(KeySet.class.getName())
                    .getMethod("builder", codec)
                    .invoke(null, codec.getMethod("longs").invoke(null));
            assertThatThrownBy(() ->
                            builder.getClass().getMethod("open", Path.class).invoke(builder, file))
                    .cause()
                    .hasMessageContaining("already open in this process");
            try (BufferedReader output = start()) {
                assertThat(output.readLine()).contains("already open in another process");
            }
            assertThat(set.insert(1L)).isTrue();
        }
    }

    private void assertHoldsAllUpTo(long flushed) throws IOException {
        try (DurableKeySet<Long> set = kind.open(file)) {
            LongSummaryStatistics keys = set.stream().mapToLong(key -> key).summaryStatistics();
            assertThat(keys.getMax()).isBetween(flushed, flushed + BATCH);
            assertThat(keys.getCount()).isEqualTo(keys.getMax() - keys.getMin() + 1);
            // An insertion that was under way may have pushed the oldest key out.
            assertThat(keys.getCount()).isBetween(Math.min(keys.getMax(), BOUND - 1), Math.min(keys.getMax(), BOUND));
        }
    }
}
