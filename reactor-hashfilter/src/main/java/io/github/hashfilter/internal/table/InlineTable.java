package io.github.hashfilter.internal.table;

import java.util.function.LongUnaryOperator;

/**
 * A table that holds its keys in its slots: the hash, which {@link KeyHasher} can undo, and perhaps a second word.
 *
 * <p>A slot's second word never changes once it is written, so a reader cannot pair it with another key's first.
 */
public final class InlineTable extends Table {
    private final KeyHasher hasher;

    public InlineTable(long minCapacity, KeyHasher hasher, Object owner) {
        super(minCapacity, hasher.format.words, owner);
        this.hasher = hasher;
    }

    @Override
    public int find(long[] segment, int start, EncodedKey key) {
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
    public long store(long[] segment, int index, EncodedKey key) {
        if (slotWords == 2) {
            segment[index + 1] = key.secondWord;
        }
        return key.hash;
    }

    @Override
    public boolean mayReuse(long[] segment, int index, EncodedKey key) {
        return hasSecondWord(segment, index, key);
    }

    @Override
    public void read(long[] segment, int index, long slot, EncodedKey key) {
        byte[] bytes = new byte[hasher.format.keyBytes];
        hasher.restore(slot, slotWords == 1 ? 0 : segment[index + 1], bytes);
        key.set(bytes, 0, bytes.length);
    }

    @Override
    public boolean wastesSpaceWithout(EncodedKey key, long keysLeft) {
        return capacity() > SPARSE_KEYS / 4 && capacity() > 8 * keysLeft;
    }

    @Override
    public Table rebuilt(long capacity) {
        Table rebuilt = new InlineTable(capacity, hasher, owner);
        copyTo(rebuilt, LongUnaryOperator.identity());
        return rebuilt;
    }

    @Override
    public double growth() {
        return slotWords == 1 ? 2 : 1.8;
    }

    @Override
    public long keyBytes(long keys) {
        return keys * KeyPages.recordBytes(hasher.format.keyBytes);
    }
}
