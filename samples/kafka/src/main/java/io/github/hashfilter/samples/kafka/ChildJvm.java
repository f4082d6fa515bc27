package io.github.hashfilter.samples.kafka;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Both ends of a child JVM that does not outlive its parent. */
final class ChildJvm {
    private static final String SCRATCH = "demo.scratch";

    private ChildJvm() {}

    /** Returns the command for a JVM on this class path, tuned to start quickly. */
    static ProcessBuilder command(Scratch scratch, List<String> options, Class<?> main, String... args) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "--enable-native-access=ALL-UNNAMED",
                "-D" + SCRATCH + "=" + scratch.folder(),
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(options);
        command.add(main.getName());
        command.addAll(List.of(args));
        return new ProcessBuilder(command);
    }

    /** Sends SIGKILL, and waits. {@code Process.destroyForcibly} would also close the input, as a dead parent does. */
    static void kill(Process child) {
        child.toHandle().destroyForcibly();
        child.onExit().join();
    }

    /** Called by the child. Its input ends when its parent does, even by {@code kill -9}. */
    static void endWithParent() {
        Scratch scratch = new Scratch(Path.of(System.getProperty(SCRATCH)));
        Thread.ofPlatform().daemon().name("parent-watch").start(() -> {
            try (scratch) {
                System.in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException e) {
                System.err.println("kafka: lost the parent: " + e);
            }
            Runtime.getRuntime().halt(1);
        });
    }
}
