package io.github.hashfilter.internal.file;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedMethod;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A kill cannot show a missing sync, as a power cut would. So the flight recorder lists the calls that were made. */
@EnabledForJreRange(minVersion = 25, disabledReason = "The flight recorder traces methods from Java 25 on")
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "It cannot sync a directory")
class SyncOrderTest {
    private static final String NEW_FILE = "write sync force";
    private static final String FLUSH = "write sync write sync";
    private static final String COMPACTION = FLUSH + " move force";

    @TempDir
    Path directory;

    @Test
    void framesAreOnTheDiskBeforeTheirSealAndAFileBeforeItsName() throws IOException {
        String large = "k".repeat(100_000);
        Path recorded = directory.resolve("calls.jfr");
        try (Recording recording = new Recording()) {
            recording.enable("jdk.FileWrite").withoutThreshold();
            recording
                    .enable("jdk.MethodTrace")
                    .with(
                            "filter",
                            "java.io.FileDescriptor::sync;java.nio.file.Files::move;sun.nio.ch.FileChannelImpl::force");
            recording.start();
            try (DurableKeySet<String> set = KeySet.builder(KeyCodec.strings())
                    .flushInterval(Duration.ZERO)
                    .open(directory.resolve("set"))) {
                set.insert("a");
                set.flush();
                set.insert(large);
                set.remove(large);
                set.flush();
            }
            recording.stop();
            recording.dump(recorded);
        }
        assertThat(callsIn(RecordingFile.readAllEvents(recorded)))
                .isEqualTo(String.join(" ", NEW_FILE, FLUSH, FLUSH, COMPACTION));
    }

    /** Those of the threads that wrote this test's files, with a run of writes as one. */
    private String callsIn(List<RecordedEvent> events) throws IOException {
        String ours = directory.toRealPath().toString();
        Predicate<RecordedEvent> isOurWrite = event -> event.hasField("path")
                && String.valueOf(event.getString("path")).startsWith(ours);
        Set<Long> writers =
                events.stream().filter(isOurWrite).map(SyncOrderTest::threadOf).collect(toSet());
        return events.stream()
                .filter(isOurWrite.or(event -> event.hasField("method") && writers.contains(threadOf(event))))
                .sorted(comparing(RecordedEvent::getStartTime))
                .map(SyncOrderTest::nameOf)
                .collect(joining(" "))
                .replaceAll("write( write)+", "write");
    }

    private static long threadOf(RecordedEvent event) {
        return event.getThread().getJavaThreadId();
    }

    private static String nameOf(RecordedEvent event) {
        if (!event.hasField("method")) {
            return "write";
        }
        RecordedMethod method = event.getValue("method");
        return method.getName();
    }
}
