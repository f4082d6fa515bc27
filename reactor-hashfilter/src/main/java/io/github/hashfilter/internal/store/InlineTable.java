package io.github.hashfilter.internal.store;

import java.util.function.LongUnaryOperator;

/**
 * A table that holds its keys in its slots: the hash, which {@link KeyHasher} can undo, and perhaps a second word.
 *
 * <p>A slot's second word never changes once it is written, so a reader cannot pair it with another key's first.
 */
final class InlineTable extends Table {
    private final KeyHasher hasher;

    InlineTable(long minCapacity, KeyHasher hasher, Object owner) {
        super(minCapacity, hasher.format.words, owner);
        this.hasher = hasher;
    }

    @Override
    int find(long[] segment, int start, EncodedKey key) {
        long hash = key.hash;
        for (int i = start; ; i = next(segment, i)) {
            long slot = slotAt(segment, i);
            if (slot == hash && hasSecondWord(segment, i, key)) {
                return i;
            }
            if (slot == EMPTY) {
                return ~i;
            }
        }
    }

    private boolean hasSecondWord(long[] segment, int index, EncodedKey key) {
        return slotWords == 1 || segment[index + 1] == key.secondWord;
    }

    @Override
    long store(long[] segment, int index, EncodedKey key) {
        if (slotWords == 2) {
            segment[index + 1] = key.secondWord;
        }
        return key.hash;
    }

    @Override
    boolean mayReuse(long[] segment, int index, EncodedKey key) {
        return hasSecondWord(segment, index, key);
    }

    @Override
    void read(long[] segment, int index, long slot, EncodedKey key) {
        byte[] bytes = new byte[hasher.format.keyBytes];
        hasher.restore(slot, slotWords == 1 ? 0 : segment[index + 1], bytes);
        key.set(bytes, 0, bytes.length);
    }

    @Override
    boolean wastesSpaceWithout(EncodedKey key, long keysLeft) {
        return capacity() > SPARSE_KEYS / 4 && capacity() > 8 * keysLeft;
    }

    @Override
    Table rebuilt(long capacity) {
        Table rebuilt = new InlineTable(capacity, hasher, owner);
        copyTo(rebuilt, LongUnaryOperator.identity());
        return rebuilt;
    }

    @Override
    double growth() {
        return slotWords == 1 ? 2 : 1.8;
    }

    @Override
    long keyBytes(long keys) {
        return keys * KeyPages.recordBytes(hasher.format.keyBytes);
    }
}
