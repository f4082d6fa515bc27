package io.github.hashfilter.internal.redis;

import io.github.hashfilter.SharedSet;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * A chunk of keys as {@link ScriptCall}s, which are all sent at once: one for a single server, and one for each shard
 * on a cluster. A repeat within the chunk is not sent, so it does not matter in which order they run.
 */
public final class RedisChunk implements SharedSet.Insertion {
    /** Keeps a script short, and within what Lua can pass to one command. */
    private static final int MAX_REQUEST_KEYS = 1_000;

    private final ScriptRunner runner;
    private final List<ScriptCall> requests = new ArrayList<>();
    /** For each position, where its key first stands. */
    private final int[] firstPositions;

    public RedisChunk(ScriptRunner runner, List<byte[]> keys) {
        this.runner = runner;
        this.firstPositions = new int[keys.size()];
        List<List<ScriptCall.Entry>> shards = Stream.<List<ScriptCall.Entry>>generate(ArrayList::new)
                .limit(KeyLayout.SHARDS)
                .toList();
        Map<ByteBuffer, Integer> seen = new HashMap<>(2 * keys.size());
        for (int position = 0; position < keys.size(); position++) {
            byte[] key = keys.get(position);
            Integer first = seen.putIfAbsent(ByteBuffer.wrap(key), position);
            firstPositions[position] = first == null ? position : first;
            if (first == null) {
                shards.get(KeyLayout.shardOf(key)).add(new ScriptCall.Entry(key, position));
            }
        }
        for (int shard = 0; shard < KeyLayout.SHARDS; shard++) {
            List<ScriptCall.Entry> entries = shards.get(shard);
            for (int from = 0; from < entries.size(); from += MAX_REQUEST_KEYS) {
                add(shard, entries.subList(from, Math.min(entries.size(), from + MAX_REQUEST_KEYS)));
            }
        }
    }

    private void add(int shard, List<ScriptCall.Entry> entries) {
        if (runner.clustered
                || requests.isEmpty()
                || requests.get(requests.size() - 1).entries.size() + entries.size() > MAX_REQUEST_KEYS) {
            requests.add(new ScriptCall(runner, shard));
        }
        requests.get(requests.size() - 1).add(shard, entries);
    }

    public Mono<List<Boolean>> lookUp() {
        return ask(request -> request.run(Script.LOOK_UP, runner.keyLife), true);
    }

    public Mono<List<Boolean>> remove() {
        return ask(request -> request.run(Script.REMOVE, runner.keyLife), false);
    }

    @Override
    public Mono<List<Boolean>> answers() {
        return ask(
                request -> request.run(Script.INSERT, runner.keyLife).map(receipt -> {
                    request.receipt = receipt;
                    return receipt.substring(receipt.indexOf(':') + 1);
                }),
                false);
    }

    @Override
    public Mono<Void> takeBack(int from) {
        return sendAll(request -> {
            StringBuilder wanted = new StringBuilder();
            request.entries.forEach(entry -> wanted.append(entry.position() >= from ? '1' : '0'));
            return wanted.indexOf("1") < 0
                    ? Mono.empty()
                    : request.run(Script.TAKE_BACK, KeyLayout.ascii(wanted + " " + request.receipt));
        });
    }

    private Mono<List<Boolean>> ask(Function<ScriptCall, Mono<String>> question, boolean repeatsShareTheAnswer) {
        return Mono.defer(() -> {
            Boolean[] answers = new Boolean[firstPositions.length];
            return sendAll(request -> question.apply(request).doOnNext(digits -> record(request, digits, answers)))
                    .then(Mono.fromSupplier(() -> {
                        for (int i = 0; i < answers.length; i++) {
                            if (firstPositions[i] != i) {
                                answers[i] = repeatsShareTheAnswer && answers[firstPositions[i]];
                            }
                        }
                        return Arrays.asList(answers);
                    }));
        });
    }

    private static void record(ScriptCall request, String digits, Boolean[] answers) {
        if (digits.length() != request.entries.size()
                || !digits.chars().allMatch(digit -> digit == '0' || digit == '1')) {
            throw new IllegalStateException("Redis did not answer for each key: " + digits);
        }
        for (int i = 0; i < digits.length(); i++) {
            answers[request.entries.get(i).position()] = digits.charAt(i) == '1';
        }
    }

    /** Waits for them all, so that one node's failure cuts no other's call short, and fails with the first error. */
    private Mono<Void> sendAll(Function<ScriptCall, Mono<String>> call) {
        return Flux.fromIterable(requests)
                .flatMap(
                        request -> call.apply(request)
                                .then(Mono.<Throwable>empty())
                                .onErrorResume(Mono::just),
                        Math.max(1, requests.size()))
                .reduce((first, later) -> first)
                .flatMap(Mono::<Void>error)
                .contextWrite(ScriptRunner::hideDiscards);
    }
}
