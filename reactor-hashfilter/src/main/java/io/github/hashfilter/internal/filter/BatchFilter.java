package io.github.hashfilter.internal.filter;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Treats each list as a chunk, and as a window if the condition has them. If a row fails, those that passed before it
 * still come out.
 */
public final class BatchFilter<U> implements RowFilter<List<U>, List<U>> {
    private final KeyFilter<U, ?, U> filter;

    public BatchFilter(KeyFilter<U, ?, U> filter) {
        this.filter = filter;
    }

    @Override
    public void prepare(List<? extends List<U>> batches) {
        filter.prepare(batches.get(0));
    }

    @Override
    public @Nullable List<U> decide(List<U> batch, int position) {
        filter.endWindow();
        List<U> passed = new ArrayList<>(batch.size());
        int rowPosition = 0;
        for (U row : batch) {
            if (filter.failure() != null) {
                filter.discard(row);
            } else if (filter.decide(row, rowPosition++) != null) {
                passed.add(row);
            }
        }
        return passed.isEmpty() ? null : passed;
    }

    @Override
    public @Nullable List<U> decideAlone(List<U> batch) {
        filter.prepare(batch);
        List<U> passed = decide(batch, 0);
        filter.endChunk();
        return passed;
    }

    @Override
    public void endChunk() {
        filter.endChunk();
    }

    @Override
    public @Nullable Throwable failure() {
        return filter.failure();
    }

    @Override
    public void discard(List<U> batch) {
        batch.forEach(filter::discard);
    }
}
