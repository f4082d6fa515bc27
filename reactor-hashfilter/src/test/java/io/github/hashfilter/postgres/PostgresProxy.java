package io.github.hashfilter.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;

/** Stands before the server, and acts once when a request with some text, or the reply to it, passes. */
final class PostgresProxy implements AutoCloseable {
    /** The action says whether the bytes go on. If not, the connection is cut. */
    private record Trap(String text, boolean onReply, BooleanSupplier action) {}

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicReference<Trap> trap = new AtomicReference<>();

    PostgresProxy() throws IOException {
        inBackground(this::accept);
    }

    /** The driver caches no statement, so that each shows its text. */
    String r2dbcUrl() {
        return TestDatabase.SERVER.r2dbcUrl().replace(":" + TestDatabase.SERVER.port(), ":" + listener.getLocalPort())
                + "?preparedStatementCacheQueries=0";
    }

    void at(String text, boolean onReply, BooleanSupplier action) {
        trap.set(new Trap(text, onReply, action));
    }

    boolean hasActed() {
        return trap.get() == null;
    }

    private Void accept() throws IOException {
        while (!listener.isClosed()) {
            Socket client = listener.accept();
            Socket server = new Socket(listener.getInetAddress(), TestDatabase.SERVER.port());
            sockets.addAll(List.of(client, server));
            AtomicReference<Trap> awaitingReply = new AtomicReference<>();
            inBackground(() -> pump(client, server, request -> {
                Trap set = trap.get();
                if (set == null || !request.contains(set.text) || !trap.compareAndSet(set, null)) {
                    return true;
                }
                awaitingReply.set(set.onReply ? set : null);
                return set.onReply || set.action.getAsBoolean();
            }));
            inBackground(() -> pump(server, client, reply -> {
                Trap set = awaitingReply.getAndSet(null);
                return set == null || set.action.getAsBoolean();
            }));
        }
        return null;
    }

    private static Void pump(Socket from, Socket to, Predicate<String> passes) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[1 << 16];
            for (int count; (count = from.getInputStream().read(bytes)) >= 0; ) {
                if (!passes.test(new String(bytes, 0, count, ISO_8859_1))) {
                    break;
                }
                to.getOutputStream().write(bytes, 0, count);
            }
        }
        return null;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Each ends with an exception when its socket is closed.
    private void inBackground(Callable<Void> task) {
        threads.submit(task);
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
        threads.shutdownNow();
    }
}
