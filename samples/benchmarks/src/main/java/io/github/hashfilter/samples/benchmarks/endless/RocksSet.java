package io.github.hashfilter.samples.benchmarks.endless;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** RocksDB as a set for one thread, tuned for look-ups: Bloom filters, a cache that holds everything, and batches. */
final class RocksSet implements AutoCloseable {
    private static final byte[] NO_VALUE = {};

    static {
        RocksDB.loadLibrary();
    }

    private final LRUCache cache = new LRUCache(512 << 20);
    private final BloomFilter filter = new BloomFilter(10);
    private final WriteOptions writeOptions = new WriteOptions();
    private final Options options = new Options()
            .setCreateIfMissing(true)
            .setCompressionType(CompressionType.NO_COMPRESSION)
            .setMemtableWholeKeyFiltering(true)
            .setMemtablePrefixBloomSizeRatio(0.05)
            .setTableFormatConfig(
                    new BlockBasedTableConfig().setBlockCache(cache).setFilterPolicy(filter));
    private final RocksDB db;

    RocksSet(Path folder) throws RocksDBException {
        db = RocksDB.open(options, folder.toString());
    }

    /** Takes keys that are text, and returns how many were new. */
    long insertAll(List<?> batch) {
        List<byte[]> keys = batch.stream()
                .distinct()
                .map(key -> key.toString().getBytes(StandardCharsets.UTF_8))
                .toList();
        try (WriteBatch writes = new WriteBatch()) {
            List<byte[]> found = db.multiGetAsList(keys);
            for (int i = 0; i < keys.size(); i++) {
                if (found.get(i) == null) {
                    writes.put(keys.get(i), NO_VALUE);
                }
            }
            db.write(writeOptions, writes);
            return writes.count();
        } catch (RocksDBException failure) {
            throw new IllegalStateException(failure);
        }
    }

    @Override
    public void close() throws RocksDBException {
        try (cache;
                filter;
                writeOptions;
                options;
                db) {
            db.syncWal();
        }
    }
}
