package io.github.hashfilter.postgres;

import static io.github.hashfilter.testing.Ledger.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Logger;

/** Has Netty track its buffers, and collects the leaks that it logs. */
final class BufferLeaks {
    private static final Logger LOG = Logger.getLogger(ResourceLeakDetector.class.getName());

    private final Queue<String> reports = new ConcurrentLinkedQueue<>();
    private final ResourceLeakDetector.Level usual = ResourceLeakDetector.getLevel();

    void watch(ResourceLeakDetector.Level level) {
        reports.clear();
        LOG.setFilter(record -> !reports.add(record.getMessage()));
        ResourceLeakDetector.setLevel(level);
    }

    /** Leaks one on purpose. When that has been reported, so have those before it. */
    void assertNone() {
        String decoy = "decoy " + UUID.randomUUID();
        try {
            ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
            ByteBufAllocator.DEFAULT.buffer(1).touch(decoy);
            eventually(() -> {
                System.gc();
                ByteBufAllocator.DEFAULT.buffer(1).release();
                assertThat(reports).anyMatch(report -> report.contains(decoy));
            });
            // The driver leaks its five bytes of goodbye if the socket has just closed, whoever calls it.
            assertThat(reports)
                    .filteredOn(report -> !report.contains(decoy) && !report.contains("frontend.Terminate"))
                    .isEmpty();
        } finally {
            ResourceLeakDetector.setLevel(usual);
            LOG.setFilter(null);
        }
    }
}
