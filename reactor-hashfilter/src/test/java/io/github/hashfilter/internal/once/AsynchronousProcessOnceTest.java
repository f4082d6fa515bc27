package io.github.hashfilter.internal.once;

import io.github.hashfilter.SharedSet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.LateSet;
import io.github.hashfilter.testing.ProcessOnceContract;

class AsynchronousProcessOnceTest extends ProcessOnceContract {
    @Override
    protected SharedSet<String> newSet() {
        return new LateSet(StringHashSet.create());
    }
}
