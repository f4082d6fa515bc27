package io.github.hashfilter.samples.webflux;

import static java.util.Objects.requireNonNull;

import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.postgres.PostgresSharedSet;
import io.github.hashfilter.servers.LoopbackPostgres;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.r2dbc.pool.ConnectionPool;
import io.r2dbc.pool.ConnectionPoolConfiguration;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.r2dbc.core.DatabaseClient;

/** The beans that make an order commit with its key. To copy them, leave out the temporary server. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnProperty(name = "sample.store", havingValue = "postgres")
final class PostgresStore {
    private final Settings settings;
    private final MeterRegistry meters;

    PostgresStore(Settings settings, MeterRegistry meters) {
        this.settings = settings;
        this.meters = meters;
    }

    @Bean
    @ConditionalOnExpression("!environment.containsProperty('sample.postgres')")
    LoopbackPostgres temporaryServer() {
        return LoopbackPostgres.start();
    }

    @Bean(destroyMethod = "dispose")
    ConnectionPool pool(Optional<LoopbackPostgres> temporaryServer) {
        String url =
                temporaryServer.map(LoopbackPostgres::r2dbcUrl).orElseGet(() -> requireNonNull(settings.postgres()));
        return new ConnectionPool(ConnectionPoolConfiguration.builder(ConnectionFactories.get(url))
                .build());
    }

    @Bean
    PostgresSharedSet<String> eventKeys(ConnectionPool pool) {
        return open(pool, "events");
    }

    @Bean
    PostgresSharedSet<String> orderKeys(ConnectionPool pool) {
        return open(pool, "orders");
    }

    /** On the set's factory, not on the pool: inside an order, that hands out the connection which inserted its key. */
    @Bean
    DatabaseClient database(PostgresSharedSet<String> orderKeys) {
        return DatabaseClient.create(orderKeys.connectionFactory());
    }

    @Bean
    Warehouse warehouse(DatabaseClient database) {
        PostgresWarehouse warehouse = new PostgresWarehouse(database);
        warehouse.createTable().block();
        return warehouse;
    }

    private PostgresSharedSet<String> open(ConnectionFactory pool, String name) {
        PostgresSharedSet<String> set = PostgresSharedSet.builder(pool, name, KeyCodec.strings())
                .expireAfterFirstSeen(settings.remember())
                .build();
        set.createTable().block();
        // Actuator reads gauges on a thread that may block.
        Gauge.builder("hashfilter.set.size", () -> set.size().block())
                .tag("name", name)
                .register(meters);
        return set;
    }
}
