package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.EncodedKey;
import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import io.github.hashfilter.internal.table.Table;
import java.util.List;
import java.util.stream.IntStream;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/** Keys of two words in a table on the brink of a resize. All share a home, and some a first or a second word. */
class InlineTableLincheckTest {
    private static final int PREFILLED = 4;
    private static final KeyHasher HASHER = new KeyHasher(InlineFormat.SIXTEEN_BYTES);
    /** Hashed beforehand, since the model checker does not support the byte-array VarHandle that packs them. */
    private static final List<EncodedKey> KEYS = IntStream.rangeClosed(0, 6)
            .mapToObj(InlineTableLincheckTest::hashed)
            .toList();

    private static EncodedKey hashed(int number) {
        EncodedKey key = Keys.of(Keys.withHash(HASHER, 2 + number % 2, number / 2));
        HASHER.hash(key);
        return key;
    }

    @Test
    void isLinearizableInEveryInterleavingTried() {
        new ModelCheckingOptions()
                .iterations(5)
                .invocationsPerIteration(150)
                .actorsBefore(0)
                .actorsPerThread(2)
                .sequentialSpecification(PlainStoreLincheckTest.Model.class)
                .check(Growing.class);
    }

    /** A split packs the keys again, so it is tried under stress alone. */
    @Test
    void isLinearizableUnderStressAsItSplits() {
        new StressOptions()
                .iterations(10)
                .invocationsPerIteration(500)
                .actorsBefore(0)
                .sequentialSpecification(PlainStoreLincheckTest.Model.class)
                .check(Splitting.class);
    }

    @Param(name = "key", gen = IntGen.class, conf = "2:6")
    public static class Growing {
        private final Store store;

        public Growing() {
            this(Long.MAX_VALUE);
        }

        Growing(long splitBytes) {
            store = new Store(HASHER, splitBytes, 2);
            KEYS.subList(0, PREFILLED).forEach(store::insert);
        }

        @Operation
        public boolean insert(@Param(name = "key") int key) {
            return store.insert(KEYS.get(key));
        }

        @Operation
        public boolean insertPrefetched(@Param(name = "key") int key) {
            Table table = tableOf(key);
            return store.inline.insertFrom(table, table.segments[0], KEYS.get(key));
        }

        @Operation
        public boolean containsPrefetched(@Param(name = "key") int key) {
            Table table = tableOf(key);
            return store.inline.containsFrom(table, table.segments[0], KEYS.get(key));
        }

        @Operation
        public boolean remove(@Param(name = "key") int key) {
            return store.remove(KEYS.get(key));
        }

        private Table tableOf(int key) {
            Table[] tables = store.inline.tables();
            return Table.publishedAt(tables, key % tables.length);
        }
    }

    /** One more key than the prefilled ones goes past the limit, and the insert after that splits. */
    @Param(name = "key", gen = IntGen.class, conf = "2:6")
    public static class Splitting extends Growing {
        public Splitting() {
            super(PREFILLED * 32);
        }
    }
}
