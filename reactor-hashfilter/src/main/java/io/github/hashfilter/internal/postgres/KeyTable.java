package io.github.hashfilter.internal.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Collectors;

/** The SQL for one table of layout 1. $1 is the set's name, except in the sweep. Keys come and go in hex. */
public final class KeyTable {
    private static final int MAX_IDENTIFIER_BYTES = 63;
    private static final String COUNT = "count(*)";
    private static final String KEYS = "string_agg(encode(key, 'hex'), ',')";
    private static final String LIVE = "(expires_at is null or expires_at > statement_timestamp())";

    /** Quoted, and so safe within SQL. */
    final String name;

    final String create;
    final String lookUp;
    final String count;
    final String insertAbsent;
    final String insertOrReplace;
    final String restamp;
    final String remove;
    final String takeBack;
    final String clear;
    final String sweep;

    public KeyTable(String table) {
        name = quote(table);
        create = """
                create table %1$s (
                    set_name   bytea not null,
                    key        bytea not null,
                    expires_at timestamptz,
                    attempt    bigint,
                    primary key (set_name, key)
                );
                create index on %1$s (expires_at) where expires_at is not null;
                comment on table %1$s is 'hashfilter layout 1'""".formatted(name);
        lookUp = "select encode(key, 'hex') from %s where %s and %s".formatted(name, among("$2"), LIVE);
        count = "select count(*) from %s where set_name = $1 and %s".formatted(name, LIVE);
        // Also says whether a row that stood in the way has expired. It looks up only those keys.
        insertAbsent = write(KEYS + """
                , count(*) < cardinality($4::bytea[]) and exists (
                    select from (select unnest($4::bytea[]) except select key from changed) as kept_out (key)
                    where (select known.expires_at <= statement_timestamp() from %s as known
                        where known.set_name = $1 and known.key = kept_out.key))""".formatted(name), insertInOrder() + " on conflict do nothing");
        // A row gives way if it has expired, or if this same attempt wrote it and never heard the reply. Other rows are
        // left out beforehand, since "do update" would lock them. The subquery is scalar because a join could reorder
        // the keys.
        insertOrReplace = write(KEYS + ", false", insertInOrder() + """
                 and (select true from %s as known where known.set_name = $1 and known.key = offered
                    and (known.expires_at <= statement_timestamp() or known.attempt = $6) is not true) is null
                on conflict (set_name, key) do update set expires_at = excluded.expires_at, attempt = excluded.attempt
                    where stored.expires_at <= statement_timestamp() or stored.attempt = $6""".formatted(name));
        restamp = "update %s set expires_at = statement_timestamp() + $3 * interval '1 microsecond' where %s"
                .formatted(name, among("$2"));
        remove = write(COUNT, "delete from %s where %s and %s".formatted(name, among("$4"), LIVE));
        takeBack = write(COUNT, "delete from %s where %s and attempt = $5".formatted(name, among("$4")));
        clear = write(COUNT, """
                delete from %1$s where ctid = any(array(
                    select ctid from %1$s where set_name = $1 and %2$s order by key limit $4 for update))""".formatted(name, LIVE));
        sweep = """
                delete from %1$s where ctid = any(array(
                    select ctid from %1$s where expires_at <= statement_timestamp()
                    order by expires_at limit $1 for update skip locked))""".formatted(name);
    }

    /** lock_timeout applies to each lock anew, so it is cut short once the statement has used up the slice in $7. */
    private String insertInOrder() {
        return """
                insert into %s as stored (set_name, key, expires_at, attempt)
                select $1, offered, statement_timestamp() + $5 * interval '1 microsecond', $6
                from unnest($4::bytea[]) as offered
                where case when clock_timestamp() > statement_timestamp() + $7 * interval '1 millisecond'
                    then set_config('lock_timeout', '10', true) is not null else true end""".formatted(name);
    }

    /** Gives an aggregate of the changed keys, and then puts back the {@link Settings} in $2 and $3. */
    private static String write(String answer, String change) {
        return """
                with changed as (%s returning key)
                select %s, set_config('lock_timeout', coalesce($2, current_setting('lock_timeout')), true),
                    set_config('enable_seqscan', coalesce($3, current_setting('enable_seqscan')), true)
                from changed""".formatted(change, answer);
    }

    /** Finds each key by itself. For {@code key = any(...)} the planner reads the whole set if it thinks it small. */
    private String among(String keys) {
        return """
                ctid = any(array(select (select ctid from %s as known where known.set_name = $1 and known.key = offered)
                    from unnest(%s::bytea[]) as offered))""".formatted(name, keys);
    }

    private static String quote(String table) {
        List<String> parts = List.of(table.split("\\.", -1));
        if (parts.size() > 2 || !parts.stream().allMatch(KeyTable::isIdentifier)) {
            throw new IllegalArgumentException("The table must be NAME or SCHEMA.NAME, each of 1 to "
                    + MAX_IDENTIFIER_BYTES + " bytes and without NUL, but is \"" + table + "\"");
        }
        return parts.stream()
                .map(part -> '"' + part.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining("."));
    }

    /** The server would cut a longer one short, and two tables could then meet. */
    private static boolean isIdentifier(String part) {
        return !part.isEmpty() && part.indexOf(0) < 0 && part.getBytes(UTF_8).length <= MAX_IDENTIFIER_BYTES;
    }
}
