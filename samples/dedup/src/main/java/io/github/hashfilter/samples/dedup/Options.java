package io.github.hashfilter.samples.dedup;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** The command line. */
@Command(
        name = "samples/run dedup",
        sortOptions = false,
        description = {
            "Writes the first of each line, or of each CSV key, to standard output.",
            "With no arguments, compares the library with Flux.distinct() on generated events."
        })
final class Options {
    private static final Pattern TIME = Pattern.compile("0*([1-9][0-9]{0,8})([smhd])");

    @Parameters(paramLabel = "FILE", description = "The files, in order; - is standard input.")
    List<String> files = new ArrayList<>();

    @Option(names = "--key", paramLabel = "COLUMN", description = "Read CSV, and compare by this column. Repeatable.")
    List<String> keys = new ArrayList<>();

    @Option(
            names = "--exclude",
            paramLabel = "FILE",
            description =
                    "Drop this file's keys. It is read like the others: with --key, it needs a header. Repeatable.")
    List<String> excludes = new ArrayList<>();

    @Option(names = "--batch", description = "Let each file keep its own repeats.")
    boolean batch;

    @Option(
            names = "--state",
            paramLabel = "FILE",
            description = "Remember the keys written, between runs, in this file.")
    @Nullable
    Path state;

    @Option(
            names = "--ttl",
            paramLabel = "TIME",
            description = "With --state, forget a key after this long: 90s, 30m, 12h or 7d.")
    @Nullable
    Duration ttl;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The encoding of files with no byte-order mark. Default: UTF-8.")
    @Nullable
    Charset encoding;

    @Option(
            names = "--quotes",
            paramLabel = "csv|text",
            description = "With --key, whether quotes enclose cells or are just text. Default: found from each file.")
    @Nullable
    Quotes quotes;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    static Options parse(String[] args) {
        Options options = new Options();
        CommandLine parser = options.parser();
        parser.parseArgs(args);
        if (options.files.isEmpty() && args.length > 0 && !options.help) {
            throw new ParameterException(parser, "no FILE is given; - is standard input");
        }
        if (options.keys.stream().anyMatch(key -> Header.nameOf(key).isEmpty())) {
            throw new ParameterException(parser, "--key needs the name of a column");
        }
        if (options.files.contains(Input.STANDARD) && options.excludes.contains(Input.STANDARD)) {
            throw new ParameterException(parser, "standard input cannot be both a FILE and an --exclude");
        }
        if (options.quotes != null && options.keys.isEmpty()) {
            throw new ParameterException(parser, "--quotes needs --key");
        }
        if (options.ttl != null && options.state == null) {
            throw new ParameterException(parser, "--ttl needs --state");
        }
        if (options.state != null && List.of("", Input.STANDARD).contains(options.state.toString())) {
            throw new ParameterException(parser, "--state needs the name of a file");
        }
        return options;
    }

    static String usage() {
        return new Options().parser().getUsageMessage(CommandLine.Help.Ansi.OFF).stripTrailing();
    }

    private CommandLine parser() {
        return new CommandLine(this)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(Charset.class, Options::charset)
                .registerConverter(Duration.class, Options::time);
    }

    private static Duration time(String text) {
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            throw new TypeConversionException(text + " is not a time such as 90s, 30m, 12h or 7d");
        }
        long count = Long.parseLong(time.group(1));
        return switch (time.group(2)) {
            case "s" -> Duration.ofSeconds(count);
            case "m" -> Duration.ofMinutes(count);
            case "h" -> Duration.ofHours(count);
            default -> Duration.ofDays(count);
        };
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw new TypeConversionException(name + " is not a known encoding, such as windows-1252 or UTF-16LE");
        }
    }
}
