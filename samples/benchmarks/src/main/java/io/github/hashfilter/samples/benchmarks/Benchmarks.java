package io.github.hashfilter.samples.benchmarks;

import io.github.hashfilter.samples.benchmarks.channel.ChannelSuite;
import io.github.hashfilter.samples.benchmarks.dedup.DedupSuite;
import io.github.hashfilter.samples.benchmarks.dedup.ScaleSuite;
import io.github.hashfilter.samples.benchmarks.endless.EndlessSuite;
import io.github.hashfilter.samples.benchmarks.fiber.FiberSuite;
import io.github.hashfilter.samples.benchmarks.harness.Library;
import io.github.hashfilter.samples.benchmarks.harness.Plan;
import io.github.hashfilter.samples.benchmarks.postgres.PostgresSuite;
import io.github.hashfilter.samples.benchmarks.redis.RedisSuite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs the suites that are named, or all: tables on standard output, progress on standard error. */
public final class Benchmarks {
    private static final String USAGE = """
            Usage: benchmarks [OPTION...] [SUITE...]
              --forks N       report the median of N forks, 1 to 99; the default is 1
              --baseline DIR  add a column for the libraries of a built checkout, such as an earlier release
              --rows REGEX    run only the rows in whose names it is found, in either case
              --no-peers      run only hashfilter, and the baseline if there is one
              --chart FILE    save the rows of scale and huge as an SVG chart
            A * in a suite's name stands for any text, as in 'dedup*'. The suites are:
            """;

    private final Map<String, Consumer<Plan>> suites = new LinkedHashMap<>();
    private final ScaleSuite scale = new ScaleSuite();
    private final List<String> chosen = new ArrayList<>();
    private int forks = 1;
    private @Nullable Library baseline;
    private Pattern rows = Pattern.compile("");
    private boolean withPeers = true;
    private @Nullable Path chartFile;

    private Benchmarks() {
        suites.put("dedup", DedupSuite::keys);
        suites.put("dedup-sources", DedupSuite::sources);
        suites.put("dedup-small", DedupSuite::small);
        suites.put("dedup-shared", DedupSuite::shared);
        suites.put("dedup-memory", DedupSuite::memory);
        suites.put("dedup-live", DedupSuite::live);
        suites.put("dedup-floor", DedupSuite::floor);
        suites.put("once", DedupSuite::once);
        suites.put("scale", scale::usual);
        suites.put("huge", scale::huge);
        suites.put("channel", ChannelSuite::buffered);
        suites.put("channel-rendezvous", ChannelSuite::rendezvous);
        suites.put("channel-flux", ChannelSuite::flux);
        suites.put("channel-select", ChannelSuite::select);
        suites.put("channel-costs", ChannelSuite::costs);
        suites.put("fiber", FiberSuite::run);
        suites.put("bounded", EndlessSuite::bounded);
        suites.put("durable", EndlessSuite::durable);
        suites.put("rocksdb", EndlessSuite::rocksDb);
        suites.put("endless", EndlessSuite::endless);
        suites.put("postgres", PostgresSuite::run);
        suites.put("redis", RedisSuite::run);
    }

    public static void main(String[] args) throws IOException {
        Benchmarks benchmarks = new Benchmarks();
        if (List.of(args).contains("--help")) {
            System.out.println(USAGE + "  " + String.join(" ", benchmarks.suites.keySet()));
            return;
        }
        try {
            benchmarks.parse(List.of(args).iterator());
        } catch (IllegalArgumentException refusal) {
            exit(refusal.getMessage() + "\nSee benchmarks --help.");
        }
        benchmarks.run();
        benchmarks.saveChart();
    }

    private static void exit(String message) {
        System.err.println(message);
        System.exit(2);
    }

    private void parse(Iterator<String> args) {
        while (args.hasNext()) {
            String arg = args.next();
            switch (arg) {
                case "--forks" -> forks = forks(valueOf(arg, args));
                case "--baseline" -> baseline = Library.builtIn(Path.of(valueOf(arg, args)));
                case "--rows" -> rows = Pattern.compile(valueOf(arg, args), Pattern.CASE_INSENSITIVE);
                case "--no-peers" -> withPeers = false;
                case "--chart" -> chartFile = Path.of(valueOf(arg, args)).toAbsolutePath();
                default -> choose(arg);
            }
        }
        if (chosen.isEmpty()) {
            chosen.addAll(suites.keySet());
        }
        if (chartFile != null) {
            require(
                    !Files.isDirectory(chartFile) && Files.isDirectory(chartFile.resolveSibling(".")),
                    "The chart must be a file in a folder that exists: " + chartFile);
            require(
                    withPeers && (chosen.contains("scale") || chosen.contains("huge")),
                    "The chart needs the suite scale or huge, with its peer.");
        }
    }

    private static String valueOf(String option, Iterator<String> args) {
        require(args.hasNext(), option + " needs a value.");
        return args.next();
    }

    private static int forks(String value) {
        require(value.matches("[1-9][0-9]?"), "--forks must be 1 to 99, not " + value + ".");
        return Integer.parseInt(value);
    }

    private void choose(String name) {
        Pattern pattern = Pattern.compile(Pattern.quote(name).replace("*", "\\E.*\\Q"));
        require(
                chosen.addAll(suites.keySet().stream()
                        .filter(pattern.asMatchPredicate())
                        .toList()),
                "There is no suite or option " + name + ".");
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }

    private void run() {
        System.out.printf(
                "Java %s, %d cores, %s; medians over %d fork(s)%n",
                Runtime.version(), Runtime.getRuntime().availableProcessors(), System.getProperty("os.arch"), forks);
        boolean ranAny = false;
        for (Map.Entry<String, Consumer<Plan>> suite : suites.entrySet()) {
            if (chosen.contains(suite.getKey())) {
                Plan plan = new Plan(forks, baseline, rows, withPeers);
                suite.getValue().accept(plan);
                ranAny |= plan.choseAny();
            }
        }
        if (!ranAny) {
            exit("No row of those suites matches " + rows + ".");
        }
    }

    private void saveChart() throws IOException {
        if (chartFile != null) {
            if (scale.chart().isEmpty()) {
                exit("No row of the chart matches " + rows + ".");
            }
            Files.writeString(chartFile, scale.chart().toSvg());
        }
    }
}
