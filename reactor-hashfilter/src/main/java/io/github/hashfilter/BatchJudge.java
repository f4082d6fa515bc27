package io.github.hashfilter;

import io.github.hashfilter.internal.flow.Stage;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Treats each list as a chunk, and as a window if the rule has them. If a row fails, those that passed before it still
 * come out.
 */
final class BatchJudge<T, U extends T> implements Stage<List<U>, List<U>> {
    private final Judge<T, ?, U> judge;

    BatchJudge(Judge<T, ?, U> judge) {
        this.judge = judge;
    }

    @Override
    public void prepare(List<? extends List<U>> batches) {
        judge.prepare(batches.get(0));
    }

    @Override
    public @Nullable List<U> decide(List<U> batch, int position) {
        judge.endWindow();
        List<U> passed = new ArrayList<>(batch.size());
        int rowPosition = 0;
        for (U row : batch) {
            if (judge.failure() != null) {
                judge.discard(row);
            } else if (judge.decide(row, rowPosition++) != null) {
                passed.add(row);
            }
        }
        return passed.isEmpty() ? null : passed;
    }

    @Override
    public @Nullable List<U> decideAlone(List<U> batch) {
        judge.prepare(batch);
        List<U> passed = decide(batch, 0);
        judge.endChunk();
        return passed;
    }

    @Override
    public void endChunk() {
        judge.endChunk();
    }

    @Override
    public @Nullable Throwable failure() {
        return judge.failure();
    }

    @Override
    public void discard(List<U> batch) {
        batch.forEach(judge::discard);
    }
}
