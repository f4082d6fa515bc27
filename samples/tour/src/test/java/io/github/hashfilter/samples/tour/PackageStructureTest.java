package io.github.hashfilter.samples.tour;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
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
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules of docs/architecture.md. They are checked here, since this module is built after all three libraries. */
class PackageStructureTest {
    private static final String ROOT = "io.github.hashfilter";
    private static final String INTERNAL = ROOT + ".internal.";
    static final List<Path> LIBRARIES = Stream.of("channel-core", "scheduler-core", "reactor-hashfilter")
            .map(name -> Path.of("../..", name))
            .toList();
    private static final Pattern USE = Pattern.compile("(?m)^ +(\\S+) +-> +(\\S+)");
    private static final Pattern EXPORT = Pattern.compile("exports ([\\w.]+);");
    private static final Pattern PUBLIC_TYPE = Pattern.compile("(?m)^public ");

    /** For each package, the others that it names. */
    private static final Map<String, Set<String>> uses = new TreeMap<>();

    @BeforeAll
    static void askJdeps() {
        // Class by class: given a module, jdeps would want all that it requires.
        List<String> arguments = new ArrayList<>(List.of("-verbose:package"));
        for (Path library : LIBRARIES) {
            filesUnder(library.resolve("target/classes/io"), ".class").forEach(file -> arguments.add(file.toString()));
        }
        StringWriter report = new StringWriter();
        PrintWriter out = new PrintWriter(report, true);
        int status = ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, arguments.toArray(String[]::new));
        assertThat(status).as("jdeps said: %s", report).isZero();
        USE.matcher(report.toString())
                .results()
                .forEach(use -> uses.computeIfAbsent(use.group(1), user -> new TreeSet<>())
                        .add(use.group(2)));
        assertThat(uses).containsKeys(ROOT, ROOT + ".channel", ROOT + ".fiber");
    }

    @Test
    void noPackageIsInACycle() {
        assertThat(uses.keySet().stream().filter(name -> reachedFrom(name).contains(name)))
                .as("packages in a cycle")
                .isEmpty();
    }

    @ParameterizedTest
    @FieldSource("LIBRARIES")
    void anExportedPackageHasAtMostSixTypesBesideItsPublicOnes(Path library) {
        Path sources = library.resolve("src/main/java");
        List<Path> exported = EXPORT.matcher(read(sources.resolve("module-info.java")))
                .results()
                .map(export -> sources.resolve(export.group(1).replace('.', '/')))
                .toList();
        assertThat(exported).isNotEmpty();
        for (Path folder : exported) {
            assertThat(filesUnder(folder, ".java"))
                    .filteredOn(file -> file.getParent().equals(folder) && !file.endsWith("package-info.java"))
                    .filteredOn(file -> !PUBLIC_TYPE.matcher(read(file)).find())
                    .hasSizeLessThanOrEqualTo(6);
        }
    }

    @ParameterizedTest
    @FieldSource("LIBRARIES")
    void everyPackageSaysItsJob(Path library) {
        assertThat(filesUnder(library.resolve("src/main/java/io"), ".java"))
                .isNotEmpty()
                .allSatisfy(file -> assertThat(read(file.resolveSibling("package-info.java")))
                        .startsWith("/**"));
    }

    @ParameterizedTest
    @FieldSource("LIBRARIES")
    void noPublicTypeExtendsAnInternalOne(Path library) throws ClassNotFoundException {
        Path sources = library.resolve("src/main/java");
        for (Path file : filesUnder(sources, ".java")) {
            String name =
                    sources.relativize(file).toString().replace(".java", "").replace(File.separatorChar, '.');
            if (!name.contains(".internal.") && PUBLIC_TYPE.matcher(read(file)).find()) {
                Class<?> type = Class.forName(name, false, getClass().getClassLoader());
                assertThat(supertypesOf(type))
                        .as(name)
                        .noneMatch(parent -> parent.getName().contains(".internal."));
            }
        }
    }

    private static List<Class<?>> supertypesOf(Class<?> type) {
        return Stream.concat(Stream.<Class<?>>ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()))
                .flatMap(parent -> Stream.concat(Stream.of(parent), supertypesOf(parent).stream()))
                .toList();
    }

    @Test
    void aRowsWayRunsDown() {
        List<String> way = Stream.of("operator", "subscriber", "filter", "set", "store", "table")
                .map(INTERNAL::concat)
                .toList();
        assertThat(uses.get(ROOT)).contains(way.get(0));
        for (int step = 1; step < way.size(); step++) {
            assertThat(uses.get(way.get(step - 1))).contains(way.get(step));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"store", "store.expiry", "table", "file", "codec"})
    void storageKnowsNothingOfReactor(String name) {
        assertThat(reachedFrom(INTERNAL + name))
                .isNotEmpty()
                .noneMatch(used -> used.startsWith("reactor.") || used.startsWith("org.reactivestreams"));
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

    private static List<Path> filesUnder(Path folder, String ending) {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(file -> file.toString().endsWith(ending)).toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
