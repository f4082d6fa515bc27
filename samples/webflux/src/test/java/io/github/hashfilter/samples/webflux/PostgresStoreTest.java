package io.github.hashfilter.samples.webflux;

import static io.github.hashfilter.samples.webflux.RunningService.PATIENCE;
import static io.github.hashfilter.samples.webflux.RunningService.atOnce;
import static io.github.hashfilter.samples.webflux.RunningService.events;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.servers.LoopbackPostgres;
import io.r2dbc.spi.ConnectionFactories;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.r2dbc.core.DatabaseClient;

class PostgresStoreTest extends StoreContract {
    private LoopbackPostgres postgres;
    private DatabaseClient database;

    @BeforeAll
    void start() {
        postgres = LoopbackPostgres.start();
        database = DatabaseClient.create(ConnectionFactories.get(postgres.r2dbcUrl()));
        service = instance();
    }

    @AfterAll
    void stopPostgres() {
        service.close();
        postgres.close();
    }

    private RunningService instance() {
        return new RunningService("--sample.store=postgres", "--sample.postgres=" + postgres.r2dbcUrl());
    }

    private int stock() {
        return database.sql("select quantity from sample_stock")
                .mapValue(Integer.class)
                .one()
                .block(PATIENCE);
    }

    private void execute(String sql) {
        database.sql(sql).then().block(PATIENCE);
    }

    private void assertLeavesNothing(String key, int quantity, int status) {
        int stock = stock();
        long keys = service.meter("set.size", "orders");
        assertThat(service.order(key, quantity)).isEqualTo(status);
        assertThat(stock()).isEqualTo(stock);
        assertThat(service.meter("set.size", "orders")).isEqualTo(keys);
    }

    @Test
    void anOrderThatFailsAfterItsUpdateLeavesNeitherStockChangeNorKey() {
        assertLeavesNothing("too many", Integer.MAX_VALUE, 409);
        assertThat(service.order("too many", 1)).isEqualTo(201);
    }

    @Test
    void anOrderWhoseKeyCannotCommitLeavesTheStockAlone() {
        execute("create function refuse() returns trigger language plpgsql as $$ begin raise 'refused'; end $$");
        execute("create constraint trigger at_commit after insert on hashfilter_keys initially deferred"
                + " for each row execute function refuse()");
        try {
            assertLeavesNothing("uncommitted", 1, 503);
        } finally {
            execute("drop function refuse cascade");
        }
        assertThat(service.order("uncommitted", 1)).isEqualTo(201);
    }

    @Test
    void stockAndKeysSurviveARestartOfTheServiceAndTheDatabase() {
        int stock = stock();
        assertThat(service.order("kept", 2)).isEqualTo(201);
        service.upload(events("kept", 2), 200);
        service.close();
        postgres.restart();
        service = instance();
        assertThat(service.order("kept", 2)).isEqualTo(200);
        assertThat(stock()).isEqualTo(stock - 2);
        assertThat(service.upload(events("kept", 3), 200)).isEqualTo(new Tally(1, 2, null));
    }

    @Test
    void twoInstancesShareTheStockWithMoreOrdersThanConnections() {
        int stock = stock();
        try (RunningService other = instance()) {
            var orders =
                    atOnce(12, () -> service.order("shared", 1)).mergeWith(atOnce(2, () -> other.order("shared", 1)));
            assertThat(orders.filter(status -> status != 200).collectList().block(PATIENCE))
                    .containsExactly(201);
        }
        assertThat(stock()).isEqualTo(stock - 1);
    }

    @Test
    void startsAServerOfItsOwnWithoutAnAddress() {
        assertThat(service.order("own", 1)).isEqualTo(201);
        try (RunningService alone = new RunningService("--sample.store=postgres")) {
            assertThat(alone.order("own", Warehouse.FIRST_STOCK)).isEqualTo(201);
            assertThat(alone.order("own", 1)).isEqualTo(200);
        }
    }
}
