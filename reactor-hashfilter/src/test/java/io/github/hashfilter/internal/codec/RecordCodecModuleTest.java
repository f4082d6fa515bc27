package io.github.hashfilter.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.github.hashfilter.KeyCodec;
import java.io.IOException;
import java.lang.module.Configuration;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Records of a named module, which is compiled here. */
class RecordCodecModuleTest {
    private static final byte[] SEVEN = {0, 0, 0, 7};

    @SuppressWarnings("NullAway.Init")
    private static ClassLoader shop;

    @BeforeAll
    static void compileModule(@TempDir Path folder) throws IOException {
        Path classes = folder.resolve("classes");
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes.toString()));
        for (List<String> file : List.of(
                List.of("module-info", "module shop { exports shop.api; opens shop.opened; }"),
                List.of("Visible", "package shop.api; public record Visible(int id) {} record Hidden(int id) {}"),
                List.of("Opened", "package shop.opened; record Opened(int id) {}"),
                List.of("Closed", "package shop.closed; public record Closed(int id) {}"),
                List.of("Outer", "package shop.api; public record Outer(shop.closed.Closed inner) {}"),
                List.of("Failing", """
                        package shop.api;
                        public record Failing(int id) { public int id() { throw new IllegalStateException("no id"); } }
                        """))) {
            arguments.add(Files.writeString(folder.resolve(file.get(0) + ".java"), file.get(1))
                    .toString());
        }
        assertThat(ToolProvider.findFirst("javac")
                        .orElseThrow()
                        .run(System.out, System.err, arguments.toArray(String[]::new)))
                .isZero();
        Configuration modules =
                ModuleLayer.boot().configuration().resolve(ModuleFinder.of(classes), ModuleFinder.of(), Set.of("shop"));
        shop = ModuleLayer.boot()
                .defineModulesWithOneLoader(modules, ClassLoader.getPlatformClassLoader())
                .findLoader("shop");
    }

    private static Class<? extends Record> load(String name) throws ClassNotFoundException {
        return shop.loadClass(name).asSubclass(Record.class);
    }

    private static <R extends Record> byte[] roundTrip(Class<R> type) {
        KeyCodec<R> codec = KeyCodec.record(type);
        return codec.encode(codec.decode(SEVEN));
    }

    @ParameterizedTest
    @ValueSource(strings = {"shop.api.Visible", "shop.opened.Opened"})
    void anExportedOrOpenedRecordWorks(String name) throws ClassNotFoundException {
        assertThat(roundTrip(load(name))).isEqualTo(SEVEN);
    }

    @Test
    void anyOtherIsRefusedWithTheLineToAdd() {
        assertRefused("shop.api.Hidden", "opens shop.api");
        assertRefused("shop.closed.Closed", "opens shop.closed");
        assertRefused("shop.api.Outer", "opens shop.closed");
    }

    private static void assertRefused(String name, String advice) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyCodec.record(load(name)))
                .withMessageContainingAll(advice, "module shop");
    }

    @Test
    void whatAnAccessorThrowsReachesTheCaller() {
        assertThatIllegalStateException()
                .isThrownBy(() -> roundTrip(load("shop.api.Failing")))
                .withMessage("no id");
    }
}
