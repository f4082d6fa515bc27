package io.github.hashfilter.internal.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisCommandTimeoutException;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;
import reactor.util.retry.Retry;

/**
 * One set's way to its server. A command, once sent, is never withdrawn, even if nobody waits for it any more. It may
 * run more than once, through Lettuce's replay or a retry here, so every script must be safe to repeat.
 */
public final class ScriptRunner {
    private static final Duration RECEIPT_MARGIN = Duration.ofSeconds(10);
    private static final Retry RETRY =
            Retry.fixedDelay(Long.MAX_VALUE, Duration.ofMillis(20)).filter(ScriptRunner::isTransient);

    public final KeyLayout layout;
    final boolean clustered;
    /** As script arguments: how long a key lives, in microseconds, and a receipt, in milliseconds. */
    final byte[] keyLife;

    final byte[] receiptLife;

    private final RedisClusterAsyncCommands<byte[], byte[]> commands;
    private final CommandQueue queue = new CommandQueue();
    private final Duration timeout;
    private final String process = UUID.randomUUID().toString().replace("-", "");
    private final AtomicLong tokens = new AtomicLong();

    public ScriptRunner(
            RedisClusterAsyncCommands<byte[], byte[]> commands,
            boolean clustered,
            String name,
            long ttlMicros,
            Duration timeout) {
        Script.load();
        this.commands = commands;
        this.clustered = clustered;
        this.layout = new KeyLayout(name);
        this.timeout = timeout;
        this.keyLife = KeyLayout.ascii(ttlMicros);
        // A replay matters only while its answer, or the take-back after a timeout, is still awaited.
        this.receiptLife = KeyLayout.ascii(timeout.plus(RECEIPT_MARGIN).toMillis());
    }

    /** Names one attempt or one claim, among those of all processes. */
    String newToken() {
        return process + Long.toHexString(tokens.incrementAndGet());
    }

    public Mono<String> run(Script script, byte[][] keys, byte[]... arguments) {
        return call(() -> commands.<byte[]>eval(script.source, ScriptOutputType.VALUE, keys, arguments))
                .map(reply -> new String(reply, US_ASCII));
    }

    public Mono<Long> unlink(byte[] key) {
        return call(() -> commands.unlink(key));
    }

    /** Waits for them all, so that one node's failure cuts no other's call short, and fails with the first error. */
    static <C> Mono<Void> sendAll(List<C> calls, Function<C, Mono<?>> send) {
        return Flux.fromIterable(calls)
                .flatMap(
                        call -> send.apply(call).then(Mono.<Throwable>empty()).onErrorResume(Mono::just),
                        Math.max(1, calls.size()))
                .reduce((first, later) -> first)
                .flatMap(Mono::<Void>error)
                .contextWrite(ScriptRunner::hideDiscards);
    }

    /** Fails unless the reply is a 1 or a 0 for each key. */
    static void checkDigits(String reply, int keys) {
        if (reply.length() != keys || !reply.chars().allMatch(digit -> digit == '0' || digit == '1')) {
            throw new IllegalStateException("Redis did not answer for each key: " + reply);
        }
    }

    /** Keeps replies that nobody needs from the subscriber's discard hook, which is for rows. */
    public static Context hideDiscards(Context context) {
        return Operators.enableOnDiscard(context, reply -> {});
    }

    private <T> Mono<T> call(Supplier<RedisFuture<T>> command) {
        return Mono.fromFuture(() -> queue.send(command), true)
                .retryWhen(RETRY)
                .timeout(
                        timeout,
                        Mono.error(() -> new RedisCommandTimeoutException("Redis did not answer within " + timeout)))
                .switchIfEmpty(Mono.error(() -> new IllegalStateException("Redis gave an empty reply")));
    }

    /**
     * What Lettuce does not retry by itself: the oldest command on a connection that is reset, and a script whose slot
     * is on its way to another master.
     */
    private static boolean isTransient(Throwable error) {
        return error instanceof IOException
                || error.getCause() instanceof IOException
                || (error instanceof RedisCommandExecutionException
                        && String.valueOf(error.getMessage()).startsWith("TRYAGAIN"));
    }
}
