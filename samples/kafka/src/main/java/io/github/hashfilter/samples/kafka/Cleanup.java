package io.github.hashfilter.samples.kafka;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;

/**
 * Closes what was opened, last first, when the run ends or a signal comes.
 *
 * <p>It is open or closed. Opening and closing hold one monitor, so nothing opens after the close, and a signal that
 * comes during a close waits for its end.
 */
final class Cleanup implements AutoCloseable {
    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private boolean closed;
    private volatile boolean signalled;

    static Cleanup alsoAtExit() {
        Cleanup cleanup = new Cleanup();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            cleanup.signalled = true;
            cleanup.close();
        }));
        return cleanup;
    }

    synchronized <T extends AutoCloseable> T open(Callable<T> opener) throws Exception {
        if (closed) {
            throw new DemoException("stopped");
        }
        T resource = opener.call();
        opened.push(resource);
        return resource;
    }

    void add(AutoCloseable action) throws Exception {
        open(() -> action);
    }

    boolean wasSignalled() {
        return signalled;
    }

    @Override
    public synchronized void close() {
        closed = true;
        while (!opened.isEmpty()) {
            try {
                opened.pop().close();
            } catch (Exception e) {
                System.err.println("kafka: could not clean up: " + DemoException.rootMessage(e));
            }
        }
    }
}
