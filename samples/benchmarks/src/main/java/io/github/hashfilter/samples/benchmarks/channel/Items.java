package io.github.hashfilter.samples.benchmarks.channel;

/** What the senders send: boxes that exist already, and whose sum shows that all arrived. */
final class Items {
    static final int COUNT = 1 << 20;
    /** Fewer, since at a rendezvous each item may cost a switch of threads. */
    static final int RENDEZVOUS_COUNT = 1 << 14;

    private Items() {}

    static Integer get(int index) {
        return index & 63;
    }

    static long checkSum(long sum, int count) {
        if (sum != count / 64 * (63L * 64 / 2)) {
            throw new IllegalStateException("Items were lost or doubled: their sum is " + sum);
        }
        return sum;
    }
}
