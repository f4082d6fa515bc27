package io.github.hashfilter.internal.store.expiry;

import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Store;
import io.github.hashfilter.internal.table.EncodedKey;
import java.util.HashMap;
import java.util.Map;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Keys in different shards, which push each other out through the count of insertions that they share. */
@Param(name = "key", gen = IntGen.class, conf = "1:3")
public class ExpiringStoreLincheckTest {
    private static final int BOUND = 40_000;
    /** The next insertion pushes the first of these out, and the one after it the second. */
    private static final int PREFILLED = 2;

    private final StoreClock clock =
            new StoreClock(new ExpiryPolicy(BOUND, ExpiryPolicy.NONE, ExpiryPolicy.NONE), () -> 0);
    private final Store store = new Store(new ExpiringShardGroup(clock, ExpiryPolicy.NONE));

    public ExpiringStoreLincheckTest() {
        for (int key = 1; key <= PREFILLED; key++) {
            insert(key);
        }
        clock.reach(BOUND);
    }

    @Operation
    public final boolean insert(@Param(name = "key") int key) {
        return store.insert(inItsOwnShard(key));
    }

    @Operation
    public boolean contains(@Param(name = "key") int key) {
        return store.contains(inItsOwnShard(key));
    }

    @Operation
    public boolean remove(@Param(name = "key") int key) {
        return store.remove(inItsOwnShard(key));
    }

    private static EncodedKey inItsOwnShard(int number) {
        EncodedKey key = Keys.of(new byte[] {(byte) number});
        key.hash = 1L << 32 | number;
        return key;
    }

    /** Lincheck's model checker does not support the byte-array VarHandle that stamps are read with. */
    @Test
    @Timeout(120)
    void isLinearizableUnderStress() {
        new StressOptions()
                .iterations(20)
                .invocationsPerIteration(500)
                .actorsBefore(0)
                .actorsPerThread(2)
                .actorsAfter(2)
                .sequentialSpecification(Model.class)
                .check(getClass());
    }

    public static class Model {
        private final Map<Integer, Integer> numbers = new HashMap<>(Map.of(1, 1, 2, 2));
        private int insertions = BOUND;

        public boolean insert(int key) {
            boolean isNew = !contains(key);
            if (isNew) {
                numbers.put(key, ++insertions);
            }
            return isNew;
        }

        public boolean contains(int key) {
            return insertions - numbers.getOrDefault(key, 0) < BOUND;
        }

        public boolean remove(int key) {
            boolean present = contains(key);
            numbers.remove(key);
            return present;
        }
    }
}
