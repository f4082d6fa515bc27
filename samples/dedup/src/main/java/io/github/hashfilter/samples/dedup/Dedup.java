package io.github.hashfilter.samples.dedup;

import io.github.hashfilter.FilterStats;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParameterException;
import reactor.core.publisher.Flux;

/** The {@code dedup} command: joins input, pipeline and output, and reports how it went. */
public final class Dedup {
    static final int FAILURE = 1;
    private static final int BAD_USAGE = 2;
    private static final int DEMO_ROWS = 3_000_000;
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

    private final InputStream standardInput;
    private final Output output;
    private final PrintWriter messages;
    private final boolean showProgress;

    Dedup(InputStream standardInput, OutputStream standardOutput, PrintWriter messages, boolean showProgress) {
        this.standardInput = standardInput;
        this.output = new Output(standardOutput);
        this.messages = messages;
        this.showProgress = showProgress;
    }

    /**
     * Runs the command, and exits with its status.
     *
     * @param args see {@code --help}
     * @throws InterruptedException if the main thread is interrupted
     */
    public static void main(String[] args) throws InterruptedException {
        PrintWriter messages = new PrintWriter(System.err, true, System.err.charset());
        Dedup dedup = new Dedup(System.in, new StandardOutput(), messages, ProgressBar.hasTerminal());
        Thread.setDefaultUncaughtExceptionHandler(new CrashHandler(dedup.output));
        System.exit(dedup.run(args));
    }

    /** Returns the exit status. */
    int run(String... args) throws InterruptedException {
        try {
            Options options = Options.parse(args);
            if (options.help) {
                output.writeLine(Options.usage());
                output.flush();
            } else if (options.files.isEmpty()) {
                Demo.run(DEMO_ROWS, output);
            } else {
                deduplicate(options);
            }
            return 0;
        } catch (Output.ClosedException e) {
            return 0;
        } catch (ParameterException e) {
            report(e.getMessage() + " (see --help)");
            return BAD_USAGE;
        } catch (DedupException e) {
            report(String.valueOf(e.getMessage()));
            return FAILURE;
        }
    }

    private void deduplicate(Options options) throws InterruptedException {
        List<Input> excludes = inputs(options.excludes);
        List<Input> files = inputs(options.files);
        String summary;
        try (State state = options.state == null ? null : State.open(options.state, options, output)) {
            summary = deduplicate(options, excludes, files, state);
        }
        report(summary);
    }

    /** Returns the summary. */
    private String deduplicate(Options options, List<Input> excludes, List<Input> files, @Nullable State state)
            throws InterruptedException {
        Format format = options.keys.isEmpty()
                ? new LineFormat(options.encoding)
                : new CsvFormat(options.keys, options.encoding, options.quotes, output::writeLine);
        Pipeline pipeline = new Pipeline(options.batch);
        Flux<Row> written = Flux.fromIterable(excludes)
                .concatMap(file -> pipeline.exclude(format.knownRows(file)))
                .thenMany(Flux.fromIterable(files).concatMap(file -> writeNewRows(format.rows(file), pipeline, state)));

        ProgressBar bar = new ProgressBar(
                messages, Stream.concat(excludes.stream(), files.stream()).toList());
        try {
            Heartbeat.during(written::blockLast, () -> {
                output.flush();
                if (state != null) {
                    state.saveIfDue();
                }
                if (showProgress) {
                    bar.draw(pipeline.stats().rows());
                }
            });
        } finally {
            if (showProgress) {
                bar.erase();
            }
            output.flush();
            if (state != null) {
                state.saveSoFar();
            }
        }
        return summary(pipeline, format, state == null ? 0 : state.dropped());
    }

    private Flux<Row> writeNewRows(Flux<Row> file, Pipeline pipeline, @Nullable State state) {
        return state == null
                ? pipeline.newRows(file).doOnNext(row -> output.writeLine(row.text()))
                : state.writeNewRows(pipeline.notExcluded(file));
    }

    private List<Input> inputs(List<String> arguments) {
        return arguments.stream().map(name -> Input.of(name, standardInput)).toList();
    }

    private static String summary(Pipeline pipeline, Format format, long droppedByState) {
        FilterStats stats = pipeline.stats();
        return String.format(
                        Locale.ROOT,
                        "%,d read, %,d written, %,d dropped",
                        stats.rows(),
                        stats.passed() - droppedByState,
                        stats.rejected() + droppedByState)
                + remark(pipeline.emptyKeys(), "kept with an empty key")
                + remark(format.linesWithCr(), "with a lone CR, which does not end a line")
                + remark(format.titleRows(), "passed over above a header");
    }

    private static String remark(long rows, String what) {
        return rows == 0 ? "" : String.format(Locale.ROOT, "; %,d %s", rows, what);
    }

    /** Prints one line, whatever the file names and cells in it hold. */
    private void report(String message) {
        messages.println("dedup: "
                + CONTROL.matcher(message)
                        .replaceAll(match ->
                                Matcher.quoteReplacement(escape(match.group().charAt(0)))));
    }

    private static String escape(char control) {
        return switch (control) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> "\\u%04X".formatted((int) control);
        };
    }
}
