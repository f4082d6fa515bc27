package io.github.hashfilter.internal.file;

import static io.github.hashfilter.internal.file.SetWriterProcess.BATCH;
import static io.github.hashfilter.internal.file.SetWriterProcess.BOUND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Properties;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real process that is killed, runs out of disk, or contends for the file. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings("ThreadPriorityCheck") // Polls for what another thread or process does.
class CrashTest {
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
                "-cp",
                System.getProperty("java.class.path"),
                SetWriterProcess.class.getName(),
                file.toString()));
        child = new ProcessBuilder(command).start();
        return child.inputReader();
    }

    @Test
    void aKillLosesNoFlushedKeyAndInventsNone() throws Exception {
        Random random = new Random(5);
        Path temporary = Path.of(file + ".tmp");
        int killsInCompaction = 0;
        for (int round = 0; round < 8 || killsInCompaction < 2; round++) {
            try (BufferedReader output = start()) {
                String flushed = null;
                for (int lines = BOUND / BATCH + random.nextInt(12); lines > 0; lines--) {
                    flushed = output.readLine();
                }
                while (round % 2 == 1 && child.isAlive() && !Files.exists(temporary)) {
                    Thread.yield();
                }
                for (long end = System.nanoTime() + random.nextInt(3_000_000); System.nanoTime() - end < 0; ) {
                    Thread.onSpinWait();
                }
                kill();
                killsInCompaction += Files.exists(temporary) ? 1 : 0;
                assertHoldsAllUpTo(Long.parseLong(output.lines().reduce(flushed, (earlier, later) -> later)));
                assertThat(temporary).doesNotExist();
            }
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
    void refusesAFileThatAnotherProcessHasOpen() throws IOException {
        try (BufferedReader output = start()) {
            assertThat(output.readLine()).isEqualTo(String.valueOf(BATCH));
            assertThatIOException()
                    .isThrownBy(() -> SetWriterProcess.builder().open(file))
                    .withMessageContaining("already open in another process");
        }
    }

    @Test
    void keepsItsLockAfterRefusingAnOpenerInThisProcess() throws IOException {
        try (DurableKeySet<Long> set = SetWriterProcess.builder().open(file)) {
            assertThatIOException().isThrownBy(() -> SetWriterProcess.builder().open(file));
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
        try (DurableKeySet<Long> set = SetWriterProcess.builder().open(file);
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
        try (DurableKeySet<Long> set = SetWriterProcess.builder().open(file)) {
            LongSummaryStatistics keys = set.stream().mapToLong(key -> key).summaryStatistics();
            assertThat(keys.getMax()).isBetween(flushed, flushed + BATCH);
            assertThat(keys.getCount()).isEqualTo(keys.getMax() - keys.getMin() + 1);
            // An insertion that was under way may have pushed the oldest key out.
            assertThat(keys.getCount()).isBetween(Math.min(keys.getMax(), BOUND - 1), Math.min(keys.getMax(), BOUND));
        }
    }
}
