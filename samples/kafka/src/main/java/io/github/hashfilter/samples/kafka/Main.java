package io.github.hashfilter.samples.kafka;

import picocli.CommandLine.ParameterException;

/** The {@code kafka} command: runs the demo, or the consumer alone. */
public final class Main {
    private static final int FAILURE = 1;
    private static final int BAD_USAGE = 2;

    private Main() {}

    /** Runs the command, and exits with its status. */
    public static void main(String[] args) {
        System.exit(run(args));
    }

    private static int run(String[] args) {
        Cleanup cleanup = Cleanup.alsoAtExit();
        try (cleanup) {
            Options options = Options.parse(args);
            if (options.help) {
                System.out.println(Options.usage());
            } else if (options.consume != null) {
                Standalone.run(options, options.consume, cleanup);
            } else if (!new Demo(options, cleanup).run()) {
                return FAILURE;
            }
            return 0;
        } catch (ParameterException e) {
            System.err.println("kafka: " + e.getMessage() + " (see --help)");
            return BAD_USAGE;
        } catch (Exception e) {
            // After Ctrl-C the servers are gone on purpose.
            if (!cleanup.wasSignalled()) {
                System.err.println(
                        "kafka: " + (e instanceof DemoException ? e.getMessage() : DemoException.rootMessage(e)));
            }
            return FAILURE;
        }
    }
}
