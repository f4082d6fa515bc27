package io.github.hashfilter.servers;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.embedded.core.ExecutableProvider;

/**
 * A real Redis on loopback, which saves nothing. It is closed when the JVM exits, if not before.
 *
 * <p>It runs the {@code redis-server} on the PATH if there is one, and otherwise the one from Maven. The system
 * property {@code redis.server} chooses another: a file, or {@code maven}.
 */
public final class LoopbackRedis implements AutoCloseable {
    public static final String HOST = "127.0.0.1";
    private static final int PORTS_TO_TRY = 10;
    private static final long START_SECONDS = 30;

    /** Runs the server, and kills it when its input closes. So it ends even if the JVM is killed. */
    private static final String UNTIL_INPUT_CLOSES = "exec 3<&0; (read -r _ <&3; kill -KILL $$) & exec \"$@\"";

    private final Path folder;
    private int port;
    private @Nullable Process server;

    private LoopbackRedis(Path folder) {
        this.folder = folder;
    }

    /** Returns once it accepts connections. The options are the server's own, such as {@code --maxmemory 1gb}. */
    public static LoopbackRedis start(String... options) {
        try {
            LoopbackRedis redis = new LoopbackRedis(Files.createTempDirectory("redis"));
            Runtime.getRuntime().addShutdownHook(new Thread(redis::close));
            redis.launch(List.of(options));
            return redis;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private synchronized void launch(List<String> options) throws IOException {
        String program = program();
        Path log = folder.resolve("log");
        for (int attempt = 0; attempt < PORTS_TO_TRY; attempt++) {
            // Below the ephemeral range, and so is a cluster's bus, which is 10,000 higher.
            port = ThreadLocalRandom.current().nextInt(12_000, 22_000);
            List<String> command = new ArrayList<>(List.of("sh", "-c", UNTIL_INPUT_CLOSES, "sh", program));
            command.addAll(List.of("--bind", HOST, "--port", Integer.toString(port), "--save", ""));
            command.addAll(options);
            if (tryToStart(command, log)) {
                return;
            }
        }
        throw new IOException(program + " did not start:\n" + Files.readString(log));
    }

    private boolean tryToStart(List<String> command, Path log) throws IOException {
        Process started = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        server = started;
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(START_SECONDS);
        while (started.isAlive() && System.nanoTime() - deadline < 0) {
            if (Files.readString(log).contains("Ready to accept connections")) {
                return true;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
        stop();
        return false;
    }

    private void stop() throws IOException {
        if (server != null) {
            server.getOutputStream().close();
            server.onExit().join();
            server = null;
        }
    }

    private String program() throws IOException {
        String chosen = System.getProperty("redis.server", "");
        if (chosen.isEmpty()) {
            chosen = installed().orElse("maven");
        }
        return chosen.equals("maven")
                ? ExecutableProvider.newJarResourceProvider(folder.toFile())
                        .get()
                        .getPath()
                : chosen;
    }

    private static Optional<String> installed() {
        return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(bin -> Path.of(bin, "redis-server").toAbsolutePath())
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst();
    }

    public synchronized int port() {
        return port;
    }

    public String url() {
        return "redis://" + HOST + ":" + port();
    }

    /** Stops the server. Its data is gone. */
    @Override
    public synchronized void close() {
        try {
            stop();
            if (Files.exists(folder)) {
                try (Stream<Path> files = Files.walk(folder)) {
                    for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                        Files.delete(file);
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
