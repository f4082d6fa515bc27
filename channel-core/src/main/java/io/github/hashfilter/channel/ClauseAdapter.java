package io.github.hashfilter.channel;

import io.github.hashfilter.channel.internal.select.SelectClause;

/** Carries a channel's clause to a {@link Select}. */
final class ClauseAdapter extends Select.Clause {
    final SelectClause<?> clause;

    ClauseAdapter(SelectClause<?> clause) {
        this.clause = clause;
    }

    @Override
    public String toString() {
        return clause.toString();
    }
}
