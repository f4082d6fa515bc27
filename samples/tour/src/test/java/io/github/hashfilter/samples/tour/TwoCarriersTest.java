package io.github.hashfilter.samples.tour;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.io.TempDir;

/**
 * Before Java 24, a virtual thread that waits within a monitor pins its carrier. With two carriers, two such threads
 * stop all the others. On a later Java this shows only that nothing else holds a carrier.
 */
class TwoCarriersTest {
    @TempDir
    Path directory;

    @Test
    void channelsFibersAndSetsDoNotStarve() throws IOException {
        List<String> workloads = List.of("channels", "fibers", "sets");
        assertThat(run(60, workloads))
                .containsExactlyElementsOf(
                        workloads.stream().map(name -> name + " finished").toList());
    }

    @Test
    @EnabledForJreRange(maxVersion = 23)
    void aCallbackWithinAMonitorDoesStarve() throws IOException {
        assertThat(run(2, List.of("monitor"))).containsExactly("monitor starved: 2 threads reached its callback");
    }

    private List<String> run(int secondsForEach, List<String> workloads) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djdk.virtualThreadScheduler.parallelism=2",
                "-Djdk.virtualThreadScheduler.maxPoolSize=2",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                TwoCarriersProcess.class.getName(),
                directory.toString(),
                String.valueOf(secondsForEach)));
        command.addAll(workloads);
        Process child = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (BufferedReader output = child.inputReader()) {
            return output.lines().toList();
        } finally {
            child.destroyForcibly().onExit().join();
        }
    }
}
