package io.github.hashfilter.samples.benchmarks;

import io.github.hashfilter.samples.benchmarks.channel.ChannelSuite;
import io.github.hashfilter.samples.benchmarks.dedup.DedupSuite;
import io.github.hashfilter.samples.benchmarks.dedup.ScaleSuite;
import io.github.hashfilter.samples.benchmarks.endless.EndlessSuite;
import io.github.hashfilter.samples.benchmarks.fiber.FiberSuite;
import io.github.hashfilter.samples.benchmarks.harness.BarChart;
import io.github.hashfilter.samples.benchmarks.harness.Jmh;
import io.github.hashfilter.samples.benchmarks.redis.RedisSuite;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@code benchmarks [--forks N] [--chart FILE] [SUITE...]}: tables on standard output, progress on standard error. */
public final class Benchmarks {
    private final Map<String, Consumer<Jmh>> suites = new LinkedHashMap<>();
    private final List<String> chosen = new ArrayList<>();
    private int forks = 1;
    private @Nullable Path chartFile;

    private Benchmarks() {
        suites.put("dedup", DedupSuite::large);
        suites.put("dedup-shapes", DedupSuite::shapes);
        suites.put("dedup-small", DedupSuite::small);
        suites.put("dedup-memory", DedupSuite::memory);
        suites.put("dedup-live", DedupSuite::live);
        suites.put("dedup-scale", jmh -> save(ScaleSuite.run(jmh)));
        suites.put("channel", ChannelSuite::throughput);
        suites.put("channel-costs", ChannelSuite::costs);
        suites.put("fiber", FiberSuite::run);
        suites.put("bounded", EndlessSuite::bounded);
        suites.put("durable", EndlessSuite::durable);
        suites.put("endless", EndlessSuite::endless);
        suites.put("redis", RedisSuite::run);
    }

    public static void main(String[] args) {
        Benchmarks benchmarks = new Benchmarks();
        benchmarks.parse(args);
        benchmarks.run();
    }

    private void parse(String[] args) {
        for (int i = 0; i < args.length; i++) {
            if (args[i].equals("--forks") && i + 1 < args.length && args[i + 1].matches("[1-9][0-9]?")) {
                forks = Integer.parseInt(args[++i]);
            } else if (args[i].equals("--chart") && i + 1 < args.length) {
                chartFile = Path.of(args[++i]).toAbsolutePath();
            } else if (suites.containsKey(args[i])) {
                chosen.add(args[i]);
            } else {
                System.err.println(
                        "Usage: benchmarks [--forks 1..99] [--chart FILE.svg] [SUITE...], where a suite is one of: "
                                + String.join(" ", suites.keySet()));
                System.exit(args[i].equals("--help") ? 0 : 2);
            }
        }
        if (chartFile != null && (Files.isDirectory(chartFile) || !Files.isDirectory(chartFile.resolveSibling(".")))) {
            System.err.println("The chart must be a file in a folder that exists: " + chartFile);
            System.exit(2);
        }
    }

    private void save(BarChart chart) {
        if (chartFile != null) {
            try {
                Files.writeString(chartFile, chart.toSvg());
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        }
    }

    private void run() {
        System.out.printf(
                "Java %s, %d cores, %s; medians over %d fork(s)%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), System.getProperty("os.arch"), forks);
        Jmh jmh = new Jmh(forks);
        suites.forEach((name, suite) -> {
            if (chosen.isEmpty() || chosen.contains(name)) {
                suite.accept(jmh);
            }
        });
    }
}
