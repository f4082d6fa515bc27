package io.github.hashfilter.internal.store;

import io.github.hashfilter.internal.table.InlineFormat;
import io.github.hashfilter.internal.table.KeyHasher;
import java.util.HashSet;
import java.util.Set;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;

/**
 * A store on the brink of a resize and then a split, with keys that collide and are long enough to cause compaction.
 */
@Param(name = "key", gen = IntGen.class, conf = "2:6")
public class PlainStoreLincheckTest {
    private static final int PREFILLED = 4;
    /** One more key than the prefilled ones goes past it, and the insert after that splits. */
    private static final int SPLIT_BYTES = 1_180;

    private final Store store = new Store(
            new KeyHasher(InlineFormat.NONE) {
                @Override
                protected long hashBytes(byte[] bytes, int from, int length) {
                    return (long) (bytes[from] % 2) << 60 | bytes[from] / 6;
                }
            },
            SPLIT_BYTES,
            2);

    public PlainStoreLincheckTest() {
        for (int key = 0; key < PREFILLED; key++) {
            insert(key);
        }
    }

    @Operation
    public final boolean insert(@Param(name = "key") int key) {
        return store.insert(Keys.hashed(store, bytesOf(key)));
    }

    @Operation
    public boolean insertPrefetched(@Param(name = "key") int key) {
        return prefetched(key).insert(0);
    }

    @Operation
    public boolean containsPrefetched(@Param(name = "key") int key) {
        return prefetched(key).contains(0);
    }

    @Operation
    public boolean remove(@Param(name = "key") int key) {
        return store.remove(Keys.hashed(store, bytesOf(key)));
    }

    private KeyChunk prefetched(int key) {
        return Keys.prefetched(new KeyChunk(store), bytesOf(key));
    }

    private static byte[] bytesOf(int key) {
        byte[] bytes = new byte[key == 3 ? 1_100 : 1];
        bytes[0] = (byte) key;
        return bytes;
    }

    @Test
    void isLinearizableInEveryInterleavingTried() {
        new ModelCheckingOptions()
                .iterations(5)
                .invocationsPerIteration(150)
                .actorsBefore(0)
                .actorsPerThread(2)
                .sequentialSpecification(Model.class)
                .check(getClass());
    }

    @Test
    void isLinearizableUnderStress() {
        new StressOptions()
                .iterations(12)
                .invocationsPerIteration(500)
                .actorsBefore(0)
                .sequentialSpecification(Model.class)
                .check(getClass());
    }

    public static class Model {
        private final Set<Integer> keys = new HashSet<>(Set.of(0, 1, 2, 3));

        public boolean insert(int key) {
            return keys.add(key);
        }

        public boolean insertPrefetched(int key) {
            return keys.add(key);
        }

        public boolean containsPrefetched(int key) {
            return keys.contains(key);
        }

        public boolean remove(int key) {
            return keys.remove(key);
        }
    }
}
