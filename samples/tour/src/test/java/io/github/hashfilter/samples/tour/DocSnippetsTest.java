package io.github.hashfilter.samples.tour;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.servers.LoopbackPostgres;
import io.github.hashfilter.servers.LoopbackRedis;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Compiles and runs each Java block of the manual. It must print the text block that follows it, or nothing. */
@Timeout(60)
class DocSnippetsTest {
    private static final Pattern SNIPPET =
            Pattern.compile("```java\\R(.*?)```\\s*(?:```text\\R(.*?)```)?", Pattern.DOTALL);
    private static final String PROGRAM = """
            import io.github.hashfilter.*;
            import io.github.hashfilter.channel.*;
            import io.github.hashfilter.fiber.*;
            import io.github.hashfilter.postgres.*;
            import io.github.hashfilter.redis.*;
            import io.lettuce.core.RedisClient;
            import io.lettuce.core.RedisURI;
            import io.lettuce.core.codec.ByteArrayCodec;
            import io.r2dbc.pool.*;
            import io.r2dbc.spi.ConnectionFactories;
            import io.r2dbc.spi.ConnectionFactory;
            import java.nio.file.*;
            import java.time.*;
            import java.util.*;
            import java.util.concurrent.*;
            import java.util.function.*;
            import org.springframework.beans.factory.annotation.Value;
            import org.springframework.context.annotation.AnnotationConfigApplicationContext;
            import org.springframework.context.annotation.Bean;
            import org.springframework.context.annotation.Configuration;
            import org.springframework.context.annotation.Primary;
            import org.springframework.r2dbc.connection.R2dbcTransactionManager;
            import org.springframework.r2dbc.core.DatabaseClient;
            import reactor.core.publisher.*;
            import reactor.core.scheduler.*;
            import reactor.test.*;
            public class Snippet { public static void run() throws Exception {
            """;

    private static LoopbackRedis redis;
    private static LoopbackPostgres postgres;

    @BeforeAll
    static void startServers() {
        postgres = LoopbackPostgres.start();
        System.setProperty("postgres.url", postgres.r2dbcUrl());
        redis = LoopbackRedis.start();
        System.setProperty("redis.port", Integer.toString(redis.port()));
    }

    @AfterAll
    static void stopServers() {
        System.clearProperty("postgres.url");
        postgres.close();
        System.clearProperty("redis.port");
        redis.close();
    }

    static List<Arguments> snippets() throws IOException {
        List<Arguments> snippets = new ArrayList<>();
        for (Path page : Manual.pages()) {
            Matcher snippet = SNIPPET.matcher(Files.readString(page));
            for (int number = 1; snippet.find(); number++) {
                String output = snippet.group(2) == null ? "" : snippet.group(2);
                snippets.add(Arguments.of(page.getFileName() + " #" + number, snippet.group(1), output));
            }
        }
        return snippets;
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("snippets")
    void printsWhatThePageSays(String name, String code, String expected, @TempDir Path folder) throws Throwable {
        Path source = Files.writeString(folder.resolve("Snippet.java"), PROGRAM + code + "}}");
        ByteArrayOutputStream errors = new ByteArrayOutputStream();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, errors, "-proc:none", "-cp", System.getProperty("java.class.path"), source.toString());
        assertThat(status).as("%s: %s", name, errors.toString(UTF_8)).isZero();

        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
            String printed = Printed.by(
                    () -> loader.loadClass("Snippet").getMethod("run").invoke(null));
            assertThat(printed).isEqualToNormalizingNewlines(expected);
        }
    }
}
