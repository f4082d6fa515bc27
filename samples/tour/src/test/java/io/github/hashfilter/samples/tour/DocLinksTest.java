package io.github.hashfilter.samples.tour;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class DocLinksTest {
    private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^```.*?^```");
    private static final Pattern RELATIVE_LINK = Pattern.compile("]\\((?![a-z]+:)([^)\\s]+)[^)]*\\)");
    private static final Pattern IMAGE = Pattern.compile("!\\[[^]]*]\\(([^)\\s]+)[^)]*\\)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)$");

    @ParameterizedTest
    @MethodSource("io.github.hashfilter.samples.tour.Manual#pages")
    void everyRelativeLinkLeadsToAFileAndItsHeading(Path page) throws IOException {
        List<String> broken = new ArrayList<>();
        for (String link : find(RELATIVE_LINK, page).toList()) {
            String[] parts = link.split("#", 2);
            Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]);
            if (!Files.exists(target)
                    || (parts.length == 2 && !anchorsOf(target).contains(parts[1]))) {
                broken.add(link);
            }
        }
        assertThat(broken).as("broken links in %s", page.getFileName()).isEmpty();
    }

    @Test
    void theReadmeListsEveryPage() throws IOException {
        List<Path> listed =
                find(RELATIVE_LINK, Manual.README).map(Manual.ROOT::resolve).toList();
        assertThat(Manual.pages()).filteredOn(page -> !listed.contains(page)).containsExactly(Manual.README);
    }

    /** The Javadoc's own files, so that the manual and the Javadoc cannot show different pictures. */
    @Test
    void everyImageIsAFileAndEveryMarbleDiagramIsShown() throws IOException {
        List<Path> shown = new ArrayList<>();
        for (Path page : Manual.pages()) {
            find(IMAGE, page)
                    .forEach(link -> shown.add(page.resolveSibling(link).normalize()));
        }
        assertThat(shown).allSatisfy(image -> assertThat(image).isRegularFile().hasExtension("svg"));

        try (Stream<Path> sources = Files.walk(Manual.ROOT.resolve("reactor-hashfilter/src/main"))) {
            assertThat(sources.filter(file -> file.getParent().endsWith("doc-files")))
                    .isNotEmpty()
                    .isSubsetOf(shown);
        }
    }

    /** As GitHub makes them. */
    private static List<String> anchorsOf(Path page) throws IOException {
        return find(HEADING, page)
                .map(heading -> heading.toLowerCase(Locale.ROOT)
                        .replaceAll("(?U)[^\\w -]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private static Stream<String> find(Pattern pattern, Path page) throws IOException {
        String prose = CODE_BLOCK.matcher(Files.readString(page)).replaceAll("");
        return pattern.matcher(prose).results().map(match -> match.group(1));
    }
}
