package io.github.hashfilter.samples.webflux;

import org.springframework.r2dbc.core.DatabaseClient;
import reactor.core.publisher.Mono;

/** A stock in a table. It is plain Spring code: its client puts it in the transaction of the order's key. */
final class PostgresWarehouse implements Warehouse {
    /** The lock is for instances that start together. */
    private static final String CREATE_TABLE = """
            do $$ begin
              perform pg_advisory_xact_lock(hashtext('sample_stock'));
              create table if not exists sample_stock (item text primary key, quantity integer not null);
              insert into sample_stock values ('widget', %d) on conflict do nothing;
            end $$""".formatted(FIRST_STOCK);

    private final DatabaseClient database;

    PostgresWarehouse(DatabaseClient database) {
        this.database = database;
    }

    Mono<Void> createTable() {
        return database.sql(CREATE_TABLE).then();
    }

    /** An error rolls the update back, and the key with it. */
    @Override
    public Mono<Integer> reserve(int quantity) {
        return database.sql("update sample_stock set quantity = quantity - :n where item = 'widget' returning quantity")
                .bind("n", quantity)
                .mapValue(Integer.class)
                .one()
                .single()
                .flatMap(left -> left < 0 ? Mono.error(Warehouse.tooFew(left + quantity)) : Mono.just(left));
    }
}
