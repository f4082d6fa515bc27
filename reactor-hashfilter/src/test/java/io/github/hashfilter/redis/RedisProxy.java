package io.github.hashfilter.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;

/** Stands before each node of a {@link RedisNodes}, and breaks or holds up the connections that run scripts. */
final class RedisProxy implements AutoCloseable {
    enum Fault {
        NONE,
        LOSE_REQUEST,
        LOSE_REPLY,
        LOSE_REPLY_AND_RESET
    }

    /** What is still to happen, in order. Each fault also flushes its server's scripts. */
    final Queue<Fault> plan = new ConcurrentLinkedQueue<>();

    private final List<ServerSocket> listeners = new ArrayList<>();
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile CountDownLatch replies = new CountDownLatch(0);

    RedisProxy(RedisNodes redis) throws IOException {
        for (RedisNodes.Node node : redis.nodes) {
            ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
            listeners.add(listener);
            inBackground(() -> accept(listener, node));
        }
    }

    List<Integer> ports() {
        return listeners.stream().map(ServerSocket::getLocalPort).toList();
    }

    /** Scripts still run, but their replies wait. */
    void holdReplies() {
        replies = new CountDownLatch(1);
    }

    void passReplies() {
        replies.countDown();
    }

    private Void accept(ServerSocket listener, RedisNodes.Node node) throws IOException {
        while (!listener.isClosed()) {
            Socket client = listener.accept();
            Socket server = new Socket(listener.getInetAddress(), node.port());
            sockets.addAll(List.of(client, server));
            AtomicBoolean runsScripts = new AtomicBoolean();
            inBackground(() -> pump(client, server, true, runsScripts, node));
            inBackground(() -> pump(server, client, false, runsScripts, node));
        }
        return null;
    }

    private Void pump(Socket from, Socket to, boolean requests, AtomicBoolean runsScripts, RedisNodes.Node node)
            throws IOException, InterruptedException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[1 << 16];
            for (int count; (count = from.getInputStream().read(bytes)) >= 0; ) {
                if (requests && new String(bytes, 0, count, ISO_8859_1).contains("EVAL")) {
                    runsScripts.set(true);
                }
                Fault fault = runsScripts.get() ? nextFault(requests) : Fault.NONE;
                if (fault != Fault.NONE) {
                    node.admin().scriptFlush();
                    to.setSoLinger(fault == Fault.LOSE_REPLY_AND_RESET, 0);
                    break;
                }
                if (!requests && runsScripts.get()) {
                    replies.await();
                }
                to.getOutputStream().write(bytes, 0, count);
            }
        }
        return null;
    }

    private synchronized Fault nextFault(boolean requests) {
        Fault next = plan.peek();
        return next != null && requests == (next == Fault.LOSE_REQUEST) ? plan.remove() : Fault.NONE;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Each ends with an exception when its socket is closed.
    private void inBackground(Callable<Void> task) {
        threads.submit(task);
    }

    @Override
    public void close() throws IOException {
        for (ServerSocket listener : listeners) {
            listener.close();
        }
        for (Socket socket : sockets) {
            socket.close();
        }
        threads.shutdownNow();
    }
}
