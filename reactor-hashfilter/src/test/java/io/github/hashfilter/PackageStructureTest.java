package io.github.hashfilter;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of docs/architecture.md, for the two libraries that have more than one package. */
class PackageStructureTest {
    private static final String ROOT = "io.github.hashfilter";
    private static final List<String> CLASS_FOLDERS = List.of("target/classes/io", "../channel-core/target/classes/io");
    private static final Pattern USE = Pattern.compile("(?m)^ +(\\S+) +-> +(\\S+)");

    /** For each package, the others that it names. */
    private static final Map<String, Set<String>> uses = new TreeMap<>();

    @BeforeAll
    static void askJdeps() throws IOException {
        // Class by class: given a module, jdeps would want all that it requires.
        List<String> arguments = new ArrayList<>(List.of("-verbose:package"));
        for (String folder : CLASS_FOLDERS) {
            try (Stream<Path> files = Files.walk(Path.of(folder))) {
                files.map(Path::toString)
                        .filter(name -> name.endsWith(".class"))
                        .forEach(arguments::add);
            }
        }
        StringWriter report = new StringWriter();
        PrintWriter out = new PrintWriter(report, true);
        int status = ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, arguments.toArray(String[]::new));
        assertThat(status).as("jdeps said: %s", report).isZero();
        USE.matcher(report.toString())
                .results()
                .forEach(use -> uses.computeIfAbsent(use.group(1), user -> new TreeSet<>())
                        .add(use.group(2)));
        assertThat(uses.get(ROOT)).contains(ROOT + ".internal.store");
        assertThat(uses.get(ROOT + ".channel")).contains(ROOT + ".channel.spi");
    }

    @Test
    void noPackageIsInACycle() {
        assertThat(uses.keySet().stream().filter(name -> reachedFrom(name).contains(name)))
                .as("packages in a cycle")
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"store", "expiry", "file", "codec"})
    void storageKnowsNothingOfReactor(String name) {
        assertThat(reachedFrom(ROOT + ".internal." + name))
                .isNotEmpty()
                .noneMatch(used -> used.startsWith("reactor.") || used.startsWith("org.reactivestreams"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"flow", "once"})
    void subscribersKnowNothingOfSets(String name) {
        assertThat(reachedFrom(ROOT + ".internal." + name)).isNotEmpty().doesNotContain(ROOT, ROOT + ".internal.store");
    }

    private static Set<String> reachedFrom(String name) {
        Set<String> reached = new TreeSet<>();
        addUsesOf(name, reached);
        return reached;
    }

    private static void addUsesOf(String name, Set<String> reached) {
        for (String used : uses.getOrDefault(name, Set.of())) {
            if (reached.add(used)) {
                addUsesOf(used, reached);
            }
        }
    }
}
