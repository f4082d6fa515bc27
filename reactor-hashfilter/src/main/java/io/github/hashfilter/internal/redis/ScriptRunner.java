package io.github.hashfilter.internal.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.RedisFuture;
import io.lettuce.core.RedisNoScriptException;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * One set's way to its server. A command, once sent, is never withdrawn, even if nobody waits for it any more. It may
 * run more than once, through Lettuce's replay or a retry here, so every script must be safe to repeat.
 *
 * <p>A script goes whole until it has run once, and then by its digest. It goes whole again to a node that lacks it.
 */
public final class ScriptRunner {
    private static final Duration RECEIPT_MARGIN = Duration.ofSeconds(10);
    private static final Pattern NO_EVALSHA = Pattern.compile("(?i)^(NOPERM|ERR unknown command).*evalsha");

    public final KeyLayout layout;
    final boolean clustered;
    /** As script arguments: how long a key lives, in microseconds, and a receipt, in milliseconds. */
    final byte[] keyLife;

    final byte[] receiptLife;

    private final RedisClusterAsyncCommands<byte[], byte[]> commands;
    private final CommandQueue queue = new CommandQueue();
    private final Retries retries;
    private final EvictionCheck evictionCheck;
    private final Set<Script> cached = ConcurrentHashMap.newKeySet();
    private final String process = UUID.randomUUID().toString().replace("-", "");
    private final AtomicLong tokens = new AtomicLong();
    private volatile boolean digestsAllowed = true;

    public ScriptRunner(Server server, String name, long ttlMicros, Duration timeout) {
        Script.load();
        this.commands = server.commands();
        this.clustered = server.clustered();
        this.layout = new KeyLayout(name);
        this.retries = new Retries(timeout);
        this.evictionCheck = new EvictionCheck(name, () -> memoryReports(server));
        this.keyLife = KeyLayout.ascii(ttlMicros);
        // A replay matters only while its answer, or the take-back after a timeout, is still awaited.
        this.receiptLife = KeyLayout.ascii(timeout.plus(RECEIPT_MARGIN).toMillis());
    }

    /** Names one attempt or one claim, among those of all processes. */
    String newToken() {
        return process + Long.toHexString(tokens.incrementAndGet());
    }

    public Mono<String> run(Script script, byte[][] keys, byte[]... arguments) {
        Mono<byte[]> whole = send(() -> commands.<byte[]>eval(script.source, ScriptOutputType.VALUE, keys, arguments))
                .doOnNext(reply -> cached.add(script));
        return call(Mono.defer(() -> goesByDigest(script)
                        ? send(() -> commands.<byte[]>evalsha(script.digest, ScriptOutputType.VALUE, keys, arguments))
                                .onErrorResume(error -> fallBack(error, whole))
                        : whole))
                .map(reply -> new String(reply, US_ASCII));
    }

    /** A take-back must work though its reply never comes, so it cannot wait to be told that its script is missing. */
    private boolean goesByDigest(Script script) {
        return digestsAllowed && script != Script.TAKE_BACK && cached.contains(script);
    }

    private Mono<byte[]> fallBack(Throwable error, Mono<byte[]> whole) {
        if (error instanceof RedisCommandExecutionException
                && NO_EVALSHA.matcher(String.valueOf(error.getMessage())).find()) {
            digestsAllowed = false;
            return whole;
        }
        return error instanceof RedisNoScriptException ? whole : Mono.error(error);
    }

    public Mono<Long> unlink(byte[] key) {
        return call(send(() -> commands.unlink(key)));
    }

    private Flux<Mono<String>> memoryReports(Server server) {
        return Flux.fromIterable(server.masters().get())
                .map(master -> retries.untilAnswered(
                        master.flatMap(node -> send(() -> node.async().info("memory")))));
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

    private <T> Mono<T> call(Mono<T> command) {
        return retries.untilAnswered(command)
                .doFirst(evictionCheck::startIfDue)
                .switchIfEmpty(Mono.error(() -> new IllegalStateException("Redis gave an empty reply")));
    }

    private <T> Mono<T> send(Supplier<RedisFuture<T>> command) {
        return Mono.fromFuture(() -> queue.send(command), true);
    }
}
