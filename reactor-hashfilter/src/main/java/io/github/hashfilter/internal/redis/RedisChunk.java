package io.github.hashfilter.internal.redis;

import io.github.hashfilter.SharedSet;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * A chunk of keys as {@link ScriptCall}s, which are all sent at once: one for a single server, and one for each shard
 * on a cluster. A repeat within the chunk is not sent, so it does not matter in which order they run.
 */
public final class RedisChunk implements SharedSet.Insertion {
    private final ScriptRunner runner;
    private final List<ScriptCall> requests;
    /** For each position, where its key first stands. */
    private final int[] firstPositions;

    public RedisChunk(ScriptRunner runner, List<byte[]> keys) {
        Partition partition = new Partition(keys, runner.clustered);
        this.runner = runner;
        this.requests = partition.calls.stream()
                .map(share -> new ScriptCall(runner, share))
                .toList();
        this.firstPositions = partition.firstPositions;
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
        return ScriptRunner.sendAll(requests, request -> {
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
            return ScriptRunner.sendAll(
                            requests,
                            request -> question.apply(request).doOnNext(digits -> record(request, digits, answers)))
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
        ScriptRunner.checkDigits(digits, request.entries.size());
        for (int i = 0; i < digits.length(); i++) {
            answers[request.entries.get(i).position()] = digits.charAt(i) == '1';
        }
    }
}
