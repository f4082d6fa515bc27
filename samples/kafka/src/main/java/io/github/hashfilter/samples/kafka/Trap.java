package io.github.hashfilter.samples.kafka;

import java.util.Optional;

/**
 * Holds one consumer in mid-batch, so that a kill lands there. It is made of triggers on the ledger, so the consumer
 * has no code for it. Each trigger takes a lock named after its moment and the connection, which is free until armed.
 */
record Trap(Session session) {
    private static final String INSTALL = """
            create sequence held_rows minvalue 0;
            create function hold() returns trigger language plpgsql as $$
            declare
              gate int := hashtext(tg_name || current_schema() || current_setting('application_name'));
            begin
              if not pg_try_advisory_xact_lock_shared(gate) then
                -- A sequence can be read from outside the transaction.
                perform setval('held_rows', (select count(*) from ledger where xmin = pg_current_xact_id()::xid));
                perform pg_advisory_xact_lock_shared(gate);
              end if;
              return null;
            end $$;
            create trigger before_commit after insert on ledger for each statement execute function hold();
            create constraint trigger in_commit after insert on ledger initially deferred
              for each row execute function hold()
            """;

    /** Where a batch is held. */
    enum Moment {
        /** The server has the COMMIT, and will finish it. The consumer never hears so, and commits no offsets. */
        IN_COMMIT("in_commit", "in COMMIT"),
        /** The rows are written, and the consumer has not asked to commit them. */
        BEFORE_COMMIT("before_commit", "before COMMIT");

        private final String trigger;
        final String description;

        Moment(String trigger, String description) {
            this.trigger = trigger;
            this.description = description;
        }
    }

    /** A transaction that is held, with its server process and the ledger rows that it has written. */
    record Batch(int backend, String transaction, long rows) {}

    void install() {
        session.execute(INSTALL);
    }

    void arm(String consumer, Moment moment) {
        session.execute("select pg_advisory_lock(hashtext('%s' || current_schema() || '%s'))"
                .formatted(moment.trigger, consumer));
    }

    Optional<Batch> held() {
        String blocked = """
                select pid, backend_xid::text from pg_stat_activity
                where wait_event = 'advisory' and pg_backend_pid() = any(pg_blocking_pids(pid))
                """;
        record Waiter(int backend, String transaction) {}
        return session
                .query(
                        blocked,
                        row -> new Waiter(Session.value(row, 0, Integer.class), Session.value(row, 1, String.class)))
                .stream()
                .findFirst()
                .map(waiter -> new Batch(
                        waiter.backend(), waiter.transaction(), session.number("select last_value from held_rows")));
    }

    void release() {
        session.execute("select pg_advisory_unlock_all()");
    }

    boolean hasEnded(Batch batch) {
        return session.number("select count(*) from pg_stat_activity where pid = " + batch.backend()) == 0;
    }

    long rowsCommitted(Batch batch) {
        return session.number("select count(*) from ledger where xmin = '%s'::xid".formatted(batch.transaction()));
    }
}
