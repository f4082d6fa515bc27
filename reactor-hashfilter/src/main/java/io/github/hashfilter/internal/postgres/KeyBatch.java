package io.github.hashfilter.internal.postgres;

import io.github.hashfilter.internal.codec.KeyLimit;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The keys of one call as the table has them: without repeats, and sorted. Every process inserts in that order, so
 * batches that overlap cannot deadlock.
 *
 * <p>Keys travel in hex, which sorts as their bytes do. They are not bound as {@code byte[][]}, which r2dbc-postgresql
 * 1.1 garbles.
 */
public final class KeyBatch {
    /** Stored data. Whatever is shorter is stored whole, so a whole key never equals a shortened one. */
    private static final int SHORTENED_BYTES = 256;

    private record Entry(String key, int position) {}

    final List<String> keys;
    /** For each position, the index of its key. */
    private final int[] indexes;
    /** For each key, where it first stands. */
    private final int[] firstPositions;

    public <K> KeyBatch(List<? extends K> offered, Function<K, byte[]> encoder) {
        List<Entry> entries = new ArrayList<>(offered.size());
        for (K key : offered) {
            entries.add(new Entry(HexFormat.of().formatHex(stored(encoder.apply(key))), entries.size()));
        }
        entries.sort(Comparator.comparing(Entry::key));
        keys = new ArrayList<>(entries.size());
        indexes = new int[entries.size()];
        firstPositions = new int[entries.size()];
        for (Entry entry : entries) {
            if (keys.isEmpty() || !entry.key.equals(keys.get(keys.size() - 1))) {
                firstPositions[keys.size()] = entry.position;
                keys.add(entry.key);
            }
            indexes[entry.position] = keys.size() - 1;
        }
    }

    /** A key or a name as it is, or, if it is too long for an index, its start followed by its SHA-256. */
    static byte[] stored(byte[] bytes) {
        KeyLimit.check(bytes.length);
        if (bytes.length < SHORTENED_BYTES) {
            return bytes;
        }
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(bytes);
            byte[] shortened = Arrays.copyOf(bytes, SHORTENED_BYTES);
            System.arraycopy(digest, 0, shortened, SHORTENED_BYTES - digest.length, digest.length);
            return shortened;
        } catch (NoSuchAlgorithmException impossible) {
            throw new AssertionError("Every JDK has SHA-256", impossible);
        }
    }

    /** The text of a {@code bytea[]} with these keys, of which there is at least one. */
    static String arrayOf(List<String> keys) {
        return "{\\\\x" + String.join(",\\\\x", keys) + "}";
    }

    /** For each position, whether its key is among these, which are keys of this batch. */
    List<Boolean> positionsOf(List<String> some) {
        BitSet found = indexesOf(some);
        return Arrays.stream(indexes).mapToObj(found::get).toList();
    }

    /** For each position, whether one of these keys first stands there. */
    List<Boolean> firstPositionsOf(List<String> some) {
        Boolean[] answers = new Boolean[indexes.length];
        Arrays.fill(answers, false);
        indexesOf(some).stream().forEach(index -> answers[firstPositions[index]] = true);
        return Arrays.asList(answers);
    }

    /** The keys that first stand at this position or after it. */
    List<String> from(int position) {
        return IntStream.range(0, keys.size())
                .filter(index -> firstPositions[index] >= position)
                .mapToObj(keys::get)
                .toList();
    }

    private BitSet indexesOf(List<String> some) {
        BitSet found = new BitSet(keys.size());
        some.forEach(key -> found.set(Collections.binarySearch(keys, key)));
        return found;
    }
}
