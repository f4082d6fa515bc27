package io.github.hashfilter.samples.kafka;

import io.r2dbc.spi.ConnectionFactoryOptions;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The command line. */
@Command(
        name = "samples/run kafka",
        sortOptions = false,
        description = {
            "Posts payments from Kafka to a ledger in PostgreSQL, kills consumers in mid-batch, and checks the ledger.",
            "It starts each server that is not given."
        })
final class Options {
    private static final int FEWEST_PAYMENTS = 100;
    private static final int MOST_PAYMENTS_IN_ALL = 2_000_000;

    @Option(names = "--kills", paramLabel = "N", description = "Kill a consumer this many times. Default: 4.")
    int kills = 4;

    @Option(
            names = "--payments",
            paramLabel = "N",
            description = "Produce this many at the start, and again for each kill. Default: 2000.")
    int payments = 2000;

    @Option(names = "--filter-only", description = "Leave out the run without the filter.")
    boolean filterOnly;

    @Option(names = "--broker", paramLabel = "HOST:PORT", description = "Use this Kafka; commas separate several.")
    @Nullable
    String broker;

    @Option(
            names = "--kafka-config",
            paramLabel = "FILE",
            description = "With --broker, more properties for Kafka's clients, such as those for TLS.")
    @Nullable
    Path kafkaConfig;

    @Option(
            names = "--database",
            paramLabel = "URL",
            description = "Use this PostgreSQL: r2dbc:postgresql://USER:PASSWORD@HOST:PORT/NAME")
    @Nullable
    String database;

    @Option(
            names = "--consume",
            paramLabel = "TOPIC",
            description = "Run no demo, only a consumer of this topic, until Ctrl-C. Needs --broker and --database.")
    @Nullable
    String consume;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    static Options parse(String... args) {
        Options options = new Options();
        CommandLine parser = new CommandLine(options).setExpandAtFiles(false);
        boolean shapesDemo =
                Stream.of("--kills", "--payments", "--filter-only").anyMatch(parser.parseArgs(args)::hasMatchedOption);
        String fault = options.consume != null && shapesDemo
                ? "--consume runs no demo, so it takes no --kills, --payments or --filter-only"
                : options.fault();
        if (fault != null) {
            throw new ParameterException(parser, fault);
        }
        return options;
    }

    static String usage() {
        return new CommandLine(new Options())
                .getUsageMessage(CommandLine.Help.Ansi.OFF)
                .stripTrailing();
    }

    /** Returns the settings for any Kafka client of that broker. */
    Map<String, Object> kafka(String address) throws IOException {
        Properties file = new Properties();
        if (kafkaConfig != null) {
            try (Reader reader = Files.newBufferedReader(kafkaConfig)) {
                file.load(reader);
            }
        }
        Map<String, Object> config = new HashMap<>();
        file.forEach((name, value) -> config.put(name.toString(), value));
        config.put("bootstrap.servers", address);
        return config;
    }

    private @Nullable String fault() {
        if (kills < 0) {
            return "--kills must be 0 or more";
        }
        if (payments < FEWEST_PAYMENTS) {
            return "--payments must be " + FEWEST_PAYMENTS + " or more, so that each consumer gets some";
        }
        if ((kills + 1L) * payments > MOST_PAYMENTS_IN_ALL) {
            return "--kills and --payments make more than " + MOST_PAYMENTS_IN_ALL + " payments in all";
        }
        if (broker != null && !Stream.of(broker.split(",", -1)).allMatch(one -> one.matches("\\S+:\\d{1,5}"))) {
            return "--broker must be HOST:PORT, such as localhost:9092";
        }
        if (kafkaConfig != null && broker == null) {
            return "--kafka-config needs --broker";
        }
        if (kafkaConfig != null && (Files.isDirectory(kafkaConfig) || !Files.isReadable(kafkaConfig))) {
            return "--kafka-config cannot read " + kafkaConfig;
        }
        if (database != null && !isPostgresUrl(database)) {
            // The URL is not shown, since it may hold a password.
            return "--database must be r2dbc:postgresql://USER:PASSWORD@HOST:PORT/NAME";
        }
        if (consume != null && (broker == null || database == null)) {
            return "--consume needs --broker and --database";
        }
        return null;
    }

    private static boolean isPostgresUrl(String url) {
        try {
            ConnectionFactoryOptions parts = ConnectionFactoryOptions.parse(url);
            return url.matches("r2dbcs?:postgres(ql)?://.*") && parts.hasOption(ConnectionFactoryOptions.USER);
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
