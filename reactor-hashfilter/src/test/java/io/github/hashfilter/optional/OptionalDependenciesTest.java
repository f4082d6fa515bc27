package io.github.hashfilter.optional;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.StringHashSet;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.publisher.Flux;

/** In a package of its own, since a class path may not add to a module's package. */
@Timeout(60)
class OptionalDependenciesTest {
    private static final Pattern REQUIRED =
            Pattern.compile("channel-core|reactor-core|reactive-streams-\\d|jspecify|hash4j|jctools");

    static final class Program {
        private Program() {}

        public static void main(String[] args) {
            boolean extras = Stream.of(
                            "io/lettuce/core/RedisClient",
                            "io/r2dbc/spi/Connection",
                            "io/micrometer/core/instrument/Meter")
                    .anyMatch(name -> ClassLoader.getSystemResource(name + ".class") != null);
            List<String> rows = Flux.just("a", "b", "a")
                    .transform(HashFilter.<String>on(StringHashSet.create()).filterNotInAndUpdateRowwise())
                    .collectList()
                    .block();
            System.out.println(rows + " in " + HashFilter.class.getModule().getName() + ", extras: " + extras);
        }
    }

    @Test
    void programRunsOnTheClassPathWithoutTheOptionalDependencies() throws Exception {
        assertThat(run("-cp", library() + File.pathSeparator + home(Program.class)))
                .contains("[a, b] in null, extras: false");
    }

    @Test
    void programRunsOnTheModulePathWithoutTheOptionalDependencies() throws Exception {
        assertThat(run("-p", library(), "--add-modules", "io.github.hashfilter", "-cp", home(Program.class)))
                .contains("[a, b] in io.github.hashfilter, extras: false");
    }

    private static String library() throws URISyntaxException {
        return Stream.concat(
                        Stream.of(home(HashFilter.class)),
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                                .filter(REQUIRED.asPredicate()))
                .collect(joining(File.pathSeparator));
    }

    private static String home(Class<?> type) throws URISyntaxException {
        return Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI())
                .toString();
    }

    private static String run(String... options) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of(options));
        command.add(Program.class.getName());
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
