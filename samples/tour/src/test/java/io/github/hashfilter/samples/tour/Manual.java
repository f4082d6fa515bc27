package io.github.hashfilter.samples.tour;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The README, the guide for contributors and the pages under docs/. */
final class Manual {
    static final Path ROOT = Path.of("../..").toAbsolutePath().normalize();
    static final Path README = ROOT.resolve("README.md");

    private Manual() {}

    static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(Stream.of(README, ROOT.resolve("CONTRIBUTING.md")), docs.sorted())
                    .filter(path -> path.toString().endsWith(".md"))
                    .toList();
        }
    }
}
