package io.github.hashfilter.samples.webflux;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.micrometer.HashFilterMetrics;
import io.github.hashfilter.redis.RedisSharedSet;
import io.lettuce.core.RedisClient;
import io.lettuce.core.codec.ByteArrayCodec;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.stereotype.Component;

/** Opens sets in the chosen store, and closes them after the beans that use them. No other class knows the store. */
@Component
final class Sets implements Closeable {
    private final Settings settings;
    private final MeterRegistry meters;
    private final List<Closeable> opened = new ArrayList<>();

    Sets(Settings settings, MeterRegistry meters) {
        this.settings = settings;
        this.meters = meters;
    }

    SharedSet<String> open(String name) throws IOException {
        SharedSet<String> set = switch (settings.store()) {
            case MEMORY -> bounded().build();
            case FILE -> inFile(name);
            case REDIS -> inRedis(name);
        };
        if (set instanceof KeySet<String> local) {
            HashFilterMetrics.ofSet(name, local).bindTo(meters);
        }
        return set;
    }

    private KeySet.Builder<String> bounded() {
        return KeySet.builder(KeyCodec.strings())
                .maximumSize(settings.maxKeys())
                .expireAfterFirstSeen(settings.remember());
    }

    private SharedSet<String> inFile(String name) throws IOException {
        Path directory = Files.createDirectories(Path.of(settings.directory()));
        DurableKeySet<String> set = bounded().open(directory.resolve(name + ".keys"));
        opened.add(set);
        return set;
    }

    private SharedSet<String> inRedis(String name) {
        RedisClient client = RedisClient.create(settings.redis());
        opened.add(client::shutdown);
        RedisSharedSet<String> set = RedisSharedSet.builder(
                        client.connect(ByteArrayCodec.INSTANCE), name, KeyCodec.strings())
                .expireAfterFirstSeen(settings.remember())
                .build();
        // Actuator reads gauges on a thread that may block.
        Gauge.builder("hashfilter.set.size", () -> set.size().block())
                .tag("name", name)
                .register(meters);
        return set;
    }

    @Override
    public void close() throws IOException {
        for (Closeable resource : opened) {
            resource.close();
        }
    }
}
