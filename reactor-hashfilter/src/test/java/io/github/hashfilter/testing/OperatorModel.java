package io.github.hashfilter.testing;

import io.github.hashfilter.HashFilter;
import io.github.hashfilter.Marked;
import io.github.hashfilter.NullKeys;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import reactor.core.publisher.Flux;

/** What each operator should do, as a plain loop over a {@link HashSet}. */
public final class OperatorModel {
    public enum Operator {
        FILTER_IN,
        FILTER_NOT_IN,
        FILTER_BATCH,
        FILTER_ROWWISE,
        UPDATE,
        UPDATE_CHAIN,
        UPDATE_BOOL,
        MARK_IN,
        MARK_NOT_IN,
        MARK_BATCH,
        MARK_ROWWISE;

        public Flux<?> apply(HashFilter<Row> filter, Flux<Row> rows) {
            return switch (this) {
                case FILTER_IN -> rows.transform(filter.filterIn());
                case FILTER_NOT_IN -> rows.transform(filter.filterNotIn());
                case FILTER_BATCH -> rows.transform(filter.filterNotInAndUpdate());
                case FILTER_ROWWISE -> rows.transform(filter.filterNotInAndUpdateRowwise());
                case UPDATE -> rows.as(filter.update()).flux();
                case UPDATE_CHAIN -> rows.transform(filter.updateChain());
                case UPDATE_BOOL -> rows.transform(filter.updateBool());
                case MARK_IN -> rows.transform(filter.isIn());
                case MARK_NOT_IN -> rows.transform(filter.notIn());
                case MARK_BATCH -> rows.transform(filter.notInAndUpdate());
                case MARK_ROWWISE -> rows.transform(filter.notInAndUpdateRowwise());
            };
        }
    }

    public final Set<String> keys;
    public final List<Object> output = new ArrayList<>();
    public final List<Row> handedOn = new ArrayList<>();
    public final List<Row> rejected = new ArrayList<>();
    public long decided;
    public long passed;
    public Class<? extends Throwable> failure;

    private final NullKeys nullKeys;
    private final Set<String> newInWindow = new HashSet<>();

    public OperatorModel(Collection<String> known, NullKeys nullKeys) {
        this.keys = new HashSet<>(known);
        this.nullKeys = nullKeys;
    }

    public void runRows(Operator operator, List<Row> rows, int window, int cancelAfter) {
        for (int i = 0; i < rows.size() && failure == null && output.size() < cancelAfter; i++) {
            if (i % window == 0) {
                newInWindow.clear();
            }
            decide(operator, rows.get(i));
        }
    }

    public void runBatches(Operator operator, List<List<Row>> batches, int cancelAfter) {
        List<Object> lists = new ArrayList<>();
        for (int i = 0; i < batches.size() && lists.size() < cancelAfter; i++) {
            runRows(operator, batches.get(i), Integer.MAX_VALUE, Integer.MAX_VALUE);
            if (!output.isEmpty()) {
                lists.add(List.copyOf(output));
                output.clear();
            }
        }
        output.addAll(lists);
    }

    private void decide(Operator operator, Row row) {
        boolean keyless = row.text().equals(Row.NULL_KEY);
        if (row.text().equals(Row.BROKEN_KEY) || (keyless && nullKeys == NullKeys.FAIL)) {
            failure = keyless ? NullPointerException.class : IllegalArgumentException.class;
            return;
        }
        decided++;
        if (keyless && nullKeys == NullKeys.DROP) {
            rejected.add(row);
            return;
        }
        boolean passes = keyless ? operator != Operator.UPDATE_BOOL : passes(operator, row.text());
        passed += passes ? 1 : 0;
        Object result = switch (operator) {
            case MARK_IN, MARK_NOT_IN, MARK_BATCH, MARK_ROWWISE -> new Marked<>(row, passes);
            case UPDATE_BOOL -> passes;
            default -> passes ? row : null;
        };
        if (result == null) {
            rejected.add(row);
        } else if (operator != Operator.UPDATE) {
            output.add(result);
            handedOn.add(row);
        }
    }

    private boolean passes(Operator operator, String key) {
        return switch (operator) {
            case FILTER_IN, MARK_IN -> keys.contains(key);
            case FILTER_NOT_IN, MARK_NOT_IN -> !keys.contains(key);
            case FILTER_ROWWISE, MARK_ROWWISE, UPDATE_BOOL -> keys.add(key);
            case FILTER_BATCH, MARK_BATCH -> keys.add(key) ? newInWindow.add(key) : newInWindow.contains(key);
            case UPDATE, UPDATE_CHAIN -> {
                keys.add(key);
                yield true;
            }
        };
    }
}
