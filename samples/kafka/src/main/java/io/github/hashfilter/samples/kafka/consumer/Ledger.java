package io.github.hashfilter.samples.kafka.consumer;

import io.r2dbc.spi.Connection;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.Result;
import io.r2dbc.spi.Statement;
import java.util.List;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The table of payments. It knows nothing of repeats: a payment that is posted twice has two rows. */
public final class Ledger {
    private static final String CREATE =
            "create table if not exists ledger (payment_id text not null, account text not null, cents bigint not null)";
    private static final String INSERT =
            "insert into ledger (payment_id, account, cents) select * from unnest($1::text[], $2::text[], $3::bigint[])";

    private final ConnectionFactory database;

    public Ledger(ConnectionFactory database) {
        this.database = database;
    }

    public Mono<Void> createTable() {
        return Mono.usingWhen(
                database.create(), connection -> execute(connection.createStatement(CREATE)), Connection::close);
    }

    public Mono<Void> post(List<Payment> payments) {
        return Mono.usingWhen(database.create(), connection -> insert(connection, payments), Connection::close);
    }

    public static Mono<Void> insert(Connection connection, List<Payment> payments) {
        return execute(connection
                .createStatement(INSERT)
                .bind(0, payments.stream().map(Payment::id).toArray(String[]::new))
                .bind(1, payments.stream().map(Payment::account).toArray(String[]::new))
                .bind(2, payments.stream().map(Payment::cents).toArray(Long[]::new)));
    }

    private static Mono<Void> execute(Statement statement) {
        return Flux.from(statement.execute()).flatMap(Result::getRowsUpdated).then();
    }
}
