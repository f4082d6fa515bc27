package io.github.hashfilter;

import io.github.hashfilter.testing.OperatorContract;

class LocalOperatorTest extends OperatorContract {
    @Override
    protected <K> SharedSet<K> newSet(String name, KeyCodec<K> codec) {
        return KeySet.builder(codec).build();
    }
}
