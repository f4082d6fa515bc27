package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.test.scheduler.VirtualTimeScheduler;

class StateTest extends CommandFixture {
    private Path state() {
        return folder.resolve("seen.keys");
    }

    private String[] withState(String... args) {
        return Stream.concat(Stream.of("--state", state().toString()), Stream.of(args))
                .toArray(String[]::new);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--", "--batch"})
    void twoRunsWriteWhatOneRunOverBothFilesWrites(String mode) throws Exception {
        String first = file("b\na\nb\n\n" + numberedLines(60_000));
        String second = file(numberedLines(90_000) + "c\na\n\nc\n");
        String inTwoRuns = dedup(withState(mode, first)).out()
                + dedup(withState(mode, second)).out();
        dedup(mode, first, second).wrote(inTwoRuns);
        dedup(withState(mode, first, second)).wrote("");
    }

    @Test
    void excludedKeysAreNotSaved() throws Exception {
        String rows = file("a\nb\n");
        dedup(withState("--exclude", file("a\n"), rows)).wrote("b\n");
        dedup(withState(rows)).wrote("a\n");
    }

    @Test
    void summaryCountsEveryKindOfDroppedRow() throws Exception {
        dedup(withState("--key", "id", file("id,v\n1,a\n,b\n"))).wrote("id,v\n1,a\n,b\n");
        Result second =
                dedup(withState("--key", "ID", "--exclude", file("id\n3\n"), file("id,v\n1,c\n2,d\n2,e\n3,f\n,b\n")));
        assertThat(second.wrote("id,v\n2,d\n,b\n").err())
                .contains("5 read, 2 written, 3 dropped; 1 kept with an empty key");
    }

    @Test
    void otherKeyColumnsAreRefusedByName() throws Exception {
        String rows = file("id,name\n1,ann\n");
        dedup(withState("--key", "id", "--key", "name", rows)).wrote("id,name\n1,ann\n");
        byte[] before = Files.readAllBytes(state());
        dedup(withState("--key", "name", rows)).failedAfter("", "seen.keys", "--key id --key name", "dedup --key name");
        dedup(withState("--key", "name", "--key", "id", rows)).failedAfter("", "--key name --key id");
        dedup(withState(rows)).failedAfter("", "without --key");
        assertThat(state()).hasBinaryContent(before);
    }

    @Test
    void unusableStateStopsTheRunBeforeAnyOutput() throws Exception {
        String rows = file("a\n");
        dedup("--state", rows, rows).failedAfter("", rows, "not a hashfilter set");
        assertThat(Path.of(rows)).hasContent("a\n");
        dedup("--state", folder.resolve("absent/keys").toString(), rows).failedAfter("", "absent");
        dedup("--state", "-", rows).failedAfter("", "--state needs");
        dedup("--ttl", "7d", rows).failedAfter("", "--ttl needs --state");
    }

    @ParameterizedTest
    @ValueSource(strings = {"7", "0d", "1.5h", "7w", "99999999999999999999d"})
    void badTimeIsRefused(String time) throws Exception {
        dedup(withState("--ttl", time, "-")).failedAfter("", time + " is not a time");
    }

    @ParameterizedTest
    @CsvSource({"90s,PT90S", "30m,PT30M", "12h,PT12H", "7d,P7D"})
    void keyIsForgottenWhenItsTimeIsUp(String text, Duration ttl) throws Exception {
        VirtualTimeScheduler clock = VirtualTimeScheduler.getOrSet();
        try {
            String rows = file("a\nb\n");
            dedup(withState("--ttl", text, file("a\n"))).wrote("a\n");
            clock.advanceTimeBy(ttl.minusMillis(1));
            dedup(withState("--ttl", text, rows)).wrote("b\n");
            clock.advanceTimeBy(Duration.ofMillis(1));
            dedup(withState("--ttl", text, rows)).wrote("a\n");
        } finally {
            VirtualTimeScheduler.reset();
        }
    }

    @Test
    void rowsBeforeAFaultInTheInputAreSavedUnlessTheyArePartOfABatch() throws Exception {
        String broken = file(new byte[] {'a', '\n', (byte) 0xff, '\n'});
        dedup(withState("--batch", file("z\n"), broken)).failedAfter("z\na\n", "line 2");
        dedup(withState(file("z\n"), broken)).failedAfter("a\n", "line 2");
        dedup(withState(file("a\nb\n"))).wrote("b\n");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100_000})
    void fullOutputLosesNoRow(int room) throws Exception {
        String text = numberedLines(30_000);
        String rows = file(text);
        ByteArrayOutputStream disk = new ByteArrayOutputStream();
        OutputStream filling = new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                write(new byte[] {(byte) b}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                int fitting = Math.min(length, room - disk.size());
                disk.write(bytes, offset, fitting);
                if (fitting < length) {
                    throw new IOException("No space left on device");
                }
            }
        };
        dedup(InputStream.nullInputStream(), filling, withState(rows)).failedAfter("", "No space left");
        assertNextRunCompletes(text, disk.toString(UTF_8));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 30_000})
    void closedPipeLosesNoRow(int lines) throws Exception {
        String rows = file(numberedLines(lines));
        Pipe pipe = Pipe.open();
        pipe.source().close();
        try (OutputStream out = Channels.newOutputStream(pipe.sink())) {
            assertThat(dedup(InputStream.nullInputStream(), out, withState(rows)))
                    .isEqualTo(new Result(0, "", ""));
        }
        dedup(withState(rows)).wrote(numberedLines(lines));
    }

    /** Runs an action in place of each sync. */
    private static final class Disk extends ByteArrayOutputStream implements Output.Syncable {
        private Output.Syncable onSync = () -> {};

        @Override
        public void sync() throws IOException {
            onSync.sync();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--", "--batch"})
    void rowsAreSyncedBeforeTheirKeysReachTheState(String mode) throws Exception {
        Disk disk = new Disk();
        Map<String, String> stateByRowsSynced = new HashMap<>();
        disk.onSync = () -> stateByRowsSynced.put(disk.toString(UTF_8), file(Files.readAllBytes(state())));
        String rows = file("a\n");
        dedup(InputStream.nullInputStream(), disk, withState(mode, rows)).wrote("a\n");
        assertThat(stateByRowsSynced).containsOnlyKeys("a\n");
        dedup("--state", stateByRowsSynced.get("a\n"), rows).wrote("a\n");
        dedup(withState(rows)).wrote("");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--", "--batch"})
    void failedSyncSavesNoKeyEvenIfTheNextWouldSucceed(String mode) throws Exception {
        Disk disk = new Disk();
        disk.onSync = () -> {
            disk.onSync = () -> {};
            throw new IOException("Input/output error");
        };
        String rows = file("a\n");
        dedup(InputStream.nullInputStream(), disk, withState(mode, rows)).failedAfter("a\n", "Input/output error");
        dedup(withState(rows)).wrote("a\n");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void standardOutputMayBeAFileOrADevice(boolean toFile) throws Exception {
        Path out = Path.of(file(""));
        String rows = file("a\na\n");
        Process child = child().redirectInput(Path.of(rows).toFile())
                .redirectOutput(toFile ? ProcessBuilder.Redirect.to(out.toFile()) : ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(child.waitFor()).isZero();
        assertThat(Files.readString(out)).isEqualTo(toFile ? "a\n" : "");
        dedup(withState(rows)).wrote("");
    }

    /** The child saves a first few rows while its input is idle, and is killed this far into a flood of more. */
    @ParameterizedTest
    @ValueSource(ints = {0, 70_000, 1_000_000})
    void killedRunKeepsItsSavesAndLosesNoRow(int bytesBeforeKill) throws Exception {
        String text = numberedLines(200_000);
        byte[] all = text.getBytes(UTF_8);
        int early = numberedLines(100).getBytes(UTF_8).length;
        ByteArrayOutputStream written = new ByteArrayOutputStream();
        Process child = child().start();
        try {
            child.getOutputStream().write(all, 0, early);
            child.getOutputStream().flush();
            written.write(child.getInputStream().readNBytes(early));
            dedup(withState(file("a\n"))).failedAfter("", "seen.keys");
            awaitSave(child);
            Thread.ofPlatform().daemon().start(new FutureTask<>(() -> {
                child.getOutputStream().write(all, early, all.length - early);
                child.getOutputStream().flush();
                return true;
            }));
            written.write(child.getInputStream().readNBytes(bytesBeforeKill));
            // Process.destroyForcibly would also close the pipe, with rows still in it.
            child.toHandle().destroyForcibly();
            assertThat(child.waitFor()).isNotZero();
            written.write(child.getInputStream().readAllBytes());
        } finally {
            child.destroyForcibly();
        }
        assertThat(assertNextRunCompletes(text, written.toString(UTF_8))).doesNotStartWith("é0\n");
    }

    private ProcessBuilder child() {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Stream<String> command = Stream.of(
                java, "-XX:TieredStopAtLevel=1", "-cp", System.getProperty("java.class.path"), Dedup.class.getName());
        return new ProcessBuilder(
                        Stream.concat(command, Stream.of(withState("-"))).toList())
                .redirectError(ProcessBuilder.Redirect.DISCARD);
    }

    /** Nothing announces a save, so this tries copies of the file until one knows the first row. */
    private void awaitSave(Process child) throws Exception {
        String probe = file("é0\n");
        String copy;
        do {
            assertThat(child.waitFor(50, TimeUnit.MILLISECONDS)).isFalse();
            copy = file(Files.readAllBytes(state()));
        } while (!dedup("--state", copy, probe).err().contains("0 written"));
    }

    /**
     * The next run starts at or before the first row that is not out whole, and goes to the end. Returns its output.
     */
    private String assertNextRunCompletes(String text, String written) throws Exception {
        String whole = written.substring(0, written.lastIndexOf('\n') + 1);
        Result next = dedup(withState(file(text)));
        assertThat(next.status()).as(next.err()).isZero();
        assertThat(text.startsWith(whole) && text.endsWith(next.out()))
                .as("a start and an end of the rows")
                .isTrue();
        assertThat(whole.length() + next.out().length()).isGreaterThanOrEqualTo(text.length());
        return next.out();
    }
}
