package io.github.hashfilter.samples.kafka;

import io.github.hashfilter.samples.kafka.consumer.Payment;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A ledger, compared with what was produced.
 *
 * @param lost payments that have no row
 * @param doubled rows that repeat an earlier row
 * @param wrong rows that match no payment
 * @param deadLetters records that reached the dead-letter topic, once or more
 * @param deadLettersRight whether those are exactly the bad records
 */
record Audit(int rows, int lost, int doubled, int wrong, int deadLetters, boolean deadLettersRight) {

    static Audit of(List<Payment> produced, List<Payment> ledger, Set<String> badRecords, Set<String> deadLetters) {
        Set<Payment> distinct = new HashSet<>(ledger);
        int found = (int) produced.stream().filter(distinct::contains).count();
        return new Audit(
                ledger.size(),
                produced.size() - found,
                ledger.size() - distinct.size(),
                distinct.size() - found,
                deadLetters.size(),
                deadLetters.equals(badRecords));
    }

    boolean isRight() {
        return lost == 0 && doubled == 0 && wrong == 0 && deadLettersRight;
    }
}
