package io.github.hashfilter.samples.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.samples.kafka.consumer.Payment;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class AuditTest {
    private static final Payment A = new Payment("a", "ann", 1);
    private static final Payment B = new Payment("b", "bo", 2);
    private static final Set<String> BAD = Set.of("payments-0@7");

    @Test
    void acceptsEachPaymentOnceInAnyOrder() {
        assertThat(audit(B, A).isRight()).isTrue();
    }

    @Test
    void aDoubleDoesNotMakeUpForALoss() {
        assertThat(audit(A, A)).isEqualTo(new Audit(2, 1, 1, 0, 1, true));
    }

    @Test
    void anyOneFaultMakesTheLedgerWrong() {
        assertThat(List.of(
                        audit(A),
                        audit(A, B, B),
                        audit(A, B, new Payment("b", "bo", 3)),
                        Audit.of(List.of(A), List.of(A), BAD, Set.of("payments-0@8"))))
                .noneMatch(Audit::isRight);
    }

    private static Audit audit(Payment... ledger) {
        return Audit.of(List.of(A, B), List.of(ledger), BAD, BAD);
    }
}
