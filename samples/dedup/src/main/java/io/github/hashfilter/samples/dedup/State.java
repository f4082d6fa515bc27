package io.github.hashfilter.samples.dedup;

import static java.util.stream.Collectors.joining;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import io.github.hashfilter.NullKeys;
import io.github.hashfilter.StringHashSet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import reactor.core.publisher.Flux;

/**
 * Writes the rows that no run has written, and remembers their keys in a file.
 *
 * <p>A key waits in {@code unsaved} until the output has been synced, and only then enters {@code saved}. So whatever
 * reaches the file, and whenever, is the key of a row that is out. This object's monitor makes one step of noting a key
 * and writing its row, and another of syncing the rows and moving their keys.
 */
final class State implements AutoCloseable {
    private static final long SAVE_PERIOD_NANOS = Duration.ofSeconds(1).toNanos();

    private final DurableKeySet<String> saved;
    private final StringHashSet unsaved = StringHashSet.create();
    private final HashFilter<Row> filter;
    private final Output output;
    private final boolean batch;
    private long lastSave = System.nanoTime();
    private long unsavedRepeats;

    private State(DurableKeySet<String> saved, Output output, boolean batch) {
        this.saved = saved;
        this.filter = HashFilter.on(saved, Row::key).nullKeys(NullKeys.KEEP);
        this.output = output;
        this.batch = batch;
    }

    static State open(Path file, Options options, Output output) {
        KeySet.Builder<String> builder = KeySet.builder(codecFor(options.keys)).flushInterval(Duration.ZERO);
        if (options.ttl != null) {
            builder.expireAfterFirstSeen(options.ttl);
        }
        try {
            return new State(builder.open(file), output, options.batch);
        } catch (NoSuchFileException e) {
            throw new DedupException(file + ": no such folder", e);
        } catch (AccessDeniedException e) {
            throw new DedupException(e.getFile() + ": permission denied", e);
        } catch (IOException e) {
            throw new DedupException("cannot use the state: " + e.getMessage(), e);
        }
    }

    /** The file keeps its codec's name and refuses another, so the name says what the keys are made of. */
    private static KeyCodec<String> codecFor(List<String> columns) {
        String keys = columns.isEmpty()
                ? "without --key"
                : columns.stream()
                        .map(column -> "--key " + Header.nameOf(column))
                        .collect(joining(" "));
        return KeyCodec.of("dedup " + keys, KeyCodec.strings()::encode, KeyCodec.strings()::decode);
    }

    /** Writes the new rows of one file, and emits them. */
    Flux<Row> writeNewRows(Flux<Row> file) {
        return file.transform(filter.<Row>filterNotIn())
                .filter(this::writeIfNew)
                .doOnComplete(() -> {
                    if (batch) {
                        save();
                    }
                });
    }

    private synchronized boolean writeIfNew(Row row) {
        String key = row.key();
        // A save may have moved the key since the filter looked.
        if (key != null && (saved.contains(key) || (!unsaved.insert(key) && !batch))) {
            unsavedRepeats++;
            return false;
        }
        output.writeLine(row.text());
        return true;
    }

    synchronized void saveIfDue() {
        if (System.nanoTime() - lastSave >= SAVE_PERIOD_NANOS) {
            saveSoFar();
        }
    }

    /** Part of a batch is never saved: the next run would drop the repeats that the rest of that file is to keep. */
    void saveSoFar() {
        if (!batch) {
            save();
        }
    }

    private synchronized void save() {
        output.sync();
        try {
            unsaved.stream().forEach(saved::insert);
            unsaved.clear();
            saved.flush();
        } catch (IOException | UncheckedIOException e) {
            throw notSaved(e);
        }
        lastSave = System.nanoTime();
    }

    synchronized long dropped() {
        return filter.stats().rejected() + unsavedRepeats;
    }

    @Override
    public void close() {
        try {
            saved.close();
        } catch (IOException e) {
            throw notSaved(e);
        }
    }

    private static DedupException notSaved(Exception cause) {
        return new DedupException("cannot save the state: " + cause.getMessage(), cause);
    }
}
