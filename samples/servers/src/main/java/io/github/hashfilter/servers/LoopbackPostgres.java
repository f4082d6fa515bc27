package io.github.hashfilter.servers;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A real PostgreSQL on loopback, with its data in a temporary folder. Its user and its database are {@code postgres},
 * it asks for no password, and its commits are durable. It is closed when the JVM exits, if not before.
 *
 * <p>It runs the machine's own programs if there are any, and otherwise those from Maven. The system property
 * {@code postgres.bin} chooses others: a folder, or {@code maven}.
 */
public final class LoopbackPostgres implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final long START_SECONDS = 60;
    private static final int PORTS_TO_TRY = 5;
    private static final boolean ROOT = "root".equals(System.getProperty("user.name"));

    /** Runs the server, and asks it for a fast shutdown when its input closes. So it ends even if the JVM is killed. */
    private static final String UNTIL_INPUT_CLOSES = "exec 3<&0; (read -r _ <&3; kill -INT $$) & exec \"$@\"";

    private final Path folder;
    private final Path programs;
    private int port;
    private @Nullable Process server;

    private LoopbackPostgres(Path folder, Path programs) {
        this.folder = folder;
        this.programs = programs;
    }

    /** Makes an empty database, and returns once it accepts connections. */
    public static LoopbackPostgres start() {
        try {
            Path folder = Files.createTempDirectory("postgres");
            LoopbackPostgres postgres = new LoopbackPostgres(folder, PostgresPrograms.find(folder.resolve("programs")));
            Runtime.getRuntime().addShutdownHook(new Thread(postgres::close));
            postgres.initialize();
            return postgres;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private synchronized void initialize() throws IOException {
        if (ROOT) {
            Files.setOwner(
                    folder,
                    folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("nobody"));
        }
        List<String> initdb =
                command("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync");
        if (launch(initdb).onExit().join().exitValue() != 0) {
            throw failure("initdb failed");
        }
        for (int attempt = 0; attempt < PORTS_TO_TRY; attempt++) {
            // Below the ephemeral range, so that no client takes the port while the server is stopped.
            port = ThreadLocalRandom.current().nextInt(22_000, 32_000);
            if (tryToStart()) {
                return;
            }
        }
        throw failure("PostgreSQL did not start");
    }

    public synchronized int port() {
        return port;
    }

    public String r2dbcUrl() {
        return "r2dbc:postgresql://postgres@" + HOST + ":" + port() + "/postgres";
    }

    public String jdbcUrl() {
        return "jdbc:postgresql://" + HOST + ":" + port() + "/postgres?user=postgres";
    }

    /** Ends every session and stops the server. Its data stays. */
    public synchronized void stop() {
        if (server != null) {
            try {
                server.getOutputStream().close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            server.onExit().join();
            server = null;
        }
    }

    /** Stops the server if it runs, and starts it on the same port with the same data. */
    public synchronized void restart() {
        stop();
        try {
            if (!tryToStart()) {
                throw failure("PostgreSQL did not start again");
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Stops the server, and deletes its data. */
    @Override
    public synchronized void close() {
        stop();
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private boolean tryToStart() throws IOException {
        List<String> command = new ArrayList<>(List.of("sh", "-c", UNTIL_INPUT_CLOSES, "sh"));
        command.addAll(command("postgres", "-h", HOST, "-p", Integer.toString(port), "-k", ""));
        Process started = launch(command);
        server = started;
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(START_SECONDS);
        while (started.isAlive() && System.nanoTime() - deadline < 0) {
            if (isReady()) {
                return true;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        stop();
        return false;
    }

    /** The server writes its state as the last line of this file. */
    private boolean isReady() throws IOException {
        try {
            return Files.readString(folder.resolve("data/postmaster.pid"))
                    .strip()
                    .endsWith("ready");
        } catch (NoSuchFileException notYet) {
            return false;
        }
    }

    private List<String> command(String program, String... arguments) {
        List<String> command = new ArrayList<>();
        if (ROOT) {
            // PostgreSQL refuses to run as root.
            command.addAll(List.of("setpriv", "--reuid=nobody", "--regid=65534", "--clear-groups"));
        }
        command.addAll(List.of(
                programs.resolve(program).toString(),
                "-D",
                folder.resolve("data").toString()));
        command.addAll(List.of(arguments));
        return command;
    }

    private Process launch(List<String> command) throws IOException {
        return new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(Redirect.appendTo(folder.resolve("log").toFile()))
                .start();
    }

    private IOException failure(String what) throws IOException {
        return new IOException(
                what + ", with the programs in " + programs + ":\n" + Files.readString(folder.resolve("log")));
    }
}
