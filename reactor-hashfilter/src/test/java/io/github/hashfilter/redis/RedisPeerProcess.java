package io.github.hashfilter.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.hashfilter.HashFilter;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.Pattern;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Another process on the same set. It prints "ready" and then waits for its input to end, so it ends with its test. */
final class RedisPeerProcess {
    static final int KEYS = 20_000;

    enum Job {
        /** Once its input ends, offers all the numbers and prints those that were new. */
        FILTER,
        /** Is ready when its handler for "a" has begun, which never ends. */
        HOLD
    }

    private RedisPeerProcess() {}

    static Process start(Job job, List<Integer> ports, List<Integer> routes) throws IOException {
        return new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Xmx128m",
                        "-cp",
                        System.getProperty("java.class.path"),
                        RedisPeerProcess.class.getName(),
                        job.name(),
                        ports.toString(),
                        routes.toString())
                .redirectErrorStream(true)
                .start();
    }

    static void awaitReady(Process peer) throws IOException {
        StringBuilder said = new StringBuilder();
        BufferedReader output = peer.inputReader(UTF_8);
        for (String line = output.readLine(); !"ready".equals(line); line = output.readLine()) {
            if (line == null) {
                throw new AssertionError("The peer ended early: " + said);
            }
            said.append(line).append('\n');
        }
    }

    public static void main(String[] args) throws IOException {
        try (RedisLink link = new RedisLink(numbers(args[1]), numbers(args[2]))) {
            HashFilter<String> filter = HashFilter.on(link.strings()
                    .lease(Duration.ofSeconds(2))
                    .timeout(Duration.ofSeconds(20))
                    .build());
            if (Job.valueOf(args[0]) == Job.HOLD) {
                Flux.just("a")
                        .transform(filter.processOnce(key -> Mono.never().doFirst(() -> System.out.println("ready"))))
                        .subscribe();
                System.in.readAllBytes();
            } else {
                System.out.println("ready");
                System.in.readAllBytes();
                Flux.range(0, KEYS)
                        .map(String::valueOf)
                        .transform(filter.filterNotInAndUpdateRowwise())
                        .collectList()
                        .block()
                        .forEach(key -> System.out.println("new " + key));
            }
        }
    }

    private static List<Integer> numbers(String text) {
        return Pattern.compile("\\d+")
                .matcher(text)
                .results()
                .map(number -> Integer.valueOf(number.group()))
                .toList();
    }
}
