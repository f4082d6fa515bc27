package io.github.hashfilter.samples.webflux;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/** The {@code sample.*} properties, which docs/webflux.md describes. */
@ConfigurationProperties(prefix = "sample", ignoreUnknownFields = false)
record Settings(
        @DefaultValue("memory") Store store,
        @DefaultValue("hashfilter-data") String directory,
        @Nullable String redis,
        @Nullable String postgres,
        @DefaultValue("24h") Duration remember,
        @DefaultValue("1000000") long maxKeys,
        @DefaultValue("16") int maxUploads,
        @DefaultValue("64") int maxListeners,
        @DefaultValue("256") int maxOrders,
        @DefaultValue("60s") Duration uploadIdle) {

    enum Store {
        MEMORY,
        FILE,
        REDIS,
        POSTGRES
    }

    Settings {
        if (redis != null && store != Store.REDIS) {
            throw new IllegalArgumentException("--sample.redis needs --sample.store=redis");
        }
        if (postgres != null && store != Store.POSTGRES) {
            throw new IllegalArgumentException("--sample.postgres needs --sample.store=postgres");
        }
        if (maxKeys < 1 || maxUploads < 1 || maxListeners < 1 || maxOrders < 1) {
            throw new IllegalArgumentException("Each sample.max-* property must be at least 1");
        }
    }
}
