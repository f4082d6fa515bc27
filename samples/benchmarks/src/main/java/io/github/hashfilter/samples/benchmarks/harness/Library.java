package io.github.hashfilter.samples.benchmarks.harness;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A build of hashfilter for the benchmarks to run on, as the class path of a fork. */
public record Library(String name, List<Path> classPath) {
    private static final List<String> MODULES = List.of("channel-core", "scheduler-core", "reactor-hashfilter");

    /** The one that the benchmarks were built with. */
    public static final Library CURRENT = new Library(
            "hashfilter",
            Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                    .map(Path::of)
                    .toList());

    /** The jars of a built checkout come first, and so hide the current ones. Reactor and the peers stay the same. */
    public static Library builtIn(Path checkout) {
        List<Path> classPath = new ArrayList<>();
        MODULES.forEach(module -> classPath.add(jarOf(checkout, module)));
        String version = classPath.getFirst().toFile().getName().replaceAll("^channel-core-|\\.jar$", "");
        classPath.addAll(CURRENT.classPath);
        return new Library("Baseline " + version, List.copyOf(classPath));
    }

    private static Path jarOf(Path checkout, String module) {
        Path target = checkout.toAbsolutePath().resolve(module).resolve("target");
        try (Stream<Path> files = Files.isDirectory(target) ? Files.list(target) : Stream.empty()) {
            List<Path> jars = files.filter(
                            file -> file.toFile().getName().matches(module + "-[0-9.]+(-SNAPSHOT)?\\.jar"))
                    .toList();
            if (jars.size() != 1) {
                throw new IllegalArgumentException("The baseline needs one jar of " + module + " in " + target
                        + ", and has " + jars.size() + ". Build it with: mvn clean package -Dquick -Dmaven.test.skip");
            }
            return jars.getFirst();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    String classPathProperty() {
        return classPath.stream().map(Path::toString).collect(joining(File.pathSeparator));
    }

    /** Whether this build's version of the type has a public method of that name. */
    boolean has(Class<?> type, String method) {
        try {
            URL[] urls = new URL[classPath.size()];
            for (int i = 0; i < urls.length; i++) {
                urls[i] = classPath.get(i).toUri().toURL();
            }
            try (URLClassLoader loader = new URLClassLoader(urls, ClassLoader.getPlatformClassLoader())) {
                return Arrays.stream(loader.loadClass(type.getName()).getMethods())
                        .anyMatch(found -> found.getName().equals(method));
            }
        } catch (IOException | ClassNotFoundException failure) {
            throw new IllegalStateException(name + " has no readable " + type.getName(), failure);
        }
    }
}
