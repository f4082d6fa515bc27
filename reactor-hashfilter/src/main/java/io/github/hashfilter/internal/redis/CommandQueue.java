package io.github.hashfilter.internal.redis;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Hands commands to Lettuce one at a time, in order. Lettuce takes a lock for each, on which an event loop would park
 * if another thread were sending. Here it leaves its command for that thread instead.
 */
final class CommandQueue {
    /** Each sends its command, and returns the step that passes the reply on. */
    private final Queue<Supplier<Runnable>> unsent = new ConcurrentLinkedQueue<>();
    /** Whoever raises it from zero sends until it is zero again. */
    private final AtomicInteger pending = new AtomicInteger();

    <T> CompletableFuture<T> send(Supplier<? extends CompletionStage<T>> command) {
        CompletableFuture<T> reply = new CompletableFuture<>();
        unsent.add(() -> dispatch(command, reply));
        if (pending.getAndIncrement() == 0) {
            sendAll();
        }
        return reply;
    }

    private void sendAll() {
        List<Runnable> links = new ArrayList<>();
        do {
            links.add(unsent.remove().get());
        } while (pending.decrementAndGet() != 0);
        // Only now: a reply that is already in runs its subscriber, who must not hold up other commands.
        links.forEach(Runnable::run);
    }

    private static <T> Runnable dispatch(Supplier<? extends CompletionStage<T>> command, CompletableFuture<T> reply) {
        try {
            CompletionStage<T> sent = command.get();
            return () -> sent.whenComplete((value, error) -> {
                if (error == null) {
                    reply.complete(value);
                } else {
                    reply.completeExceptionally(error);
                }
            });
        } catch (Throwable refusal) {
            return () -> reply.completeExceptionally(refusal);
        }
    }
}
