package io.github.hashfilter.samples.webflux;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import io.github.hashfilter.micrometer.HashFilterMetrics;
import io.github.hashfilter.redis.RedisSharedSet;
import io.github.hashfilter.servers.LoopbackRedis;
import io.lettuce.core.RedisClient;
import io.lettuce.core.codec.ByteArrayCodec;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The beans for sets in memory, in files or in Redis. Spring closes each after the beans that use it. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnExpression("!'postgres'.equalsIgnoreCase(environment['sample.store'])")
final class OtherStores {
    private final Settings settings;
    private final MeterRegistry meters;

    OtherStores(Settings settings, MeterRegistry meters) {
        this.settings = settings;
        this.meters = meters;
    }

    @Bean
    @ConditionalOnProperty(name = "sample.store", havingValue = "redis")
    @ConditionalOnExpression("!environment.containsProperty('sample.redis')")
    LoopbackRedis temporaryServer() {
        return LoopbackRedis.start();
    }

    @Bean
    @ConditionalOnProperty(name = "sample.store", havingValue = "redis")
    RedisClient redis(Optional<LoopbackRedis> temporaryServer) {
        return RedisClient.create(temporaryServer.map(LoopbackRedis::url).orElse(settings.redis()));
    }

    @Bean
    SharedSet<String> eventKeys(Optional<RedisClient> redis) throws IOException {
        return redis.isPresent() ? inRedis(redis.get(), "events") : local("events");
    }

    @Bean
    SharedSet<String> orderKeys(Optional<RedisClient> redis) throws IOException {
        return redis.isPresent() ? inRedis(redis.get(), "orders") : local("orders");
    }

    @Bean
    Warehouse warehouse() {
        return new MemoryWarehouse();
    }

    private SharedSet<String> local(String name) throws IOException {
        KeySet.Builder<String> bounded = KeySet.builder(KeyCodec.strings())
                .maximumSize(settings.maxKeys())
                .expireAfterFirstSeen(settings.remember());
        KeySet<String> set = settings.store() == Settings.Store.FILE
                ? bounded.open(
                        Files.createDirectories(Path.of(settings.directory())).resolve(name + ".keys"))
                : bounded.build();
        HashFilterMetrics.ofSet(name, set).bindTo(meters);
        return set;
    }

    private SharedSet<String> inRedis(RedisClient client, String name) {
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
}
