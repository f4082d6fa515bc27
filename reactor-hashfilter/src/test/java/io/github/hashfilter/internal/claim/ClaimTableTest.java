package io.github.hashfilter.internal.claim;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.testing.Ledger;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.test.StepVerifier;
import reactor.test.scheduler.VirtualTimeScheduler;

/** A claimant that fails or gives up must not hold up the line. */
class ClaimTableTest {
    private final RuntimeException failure = new IllegalStateException("broken");
    private final Queue<Runnable> duringLookUps = new ArrayDeque<>();
    private final ClaimTable<String> claims = new ObjectClaimTable<>(new HashSet<>() {
        @Override
        public boolean contains(Object key) {
            if (!duringLookUps.isEmpty()) {
                duringLookUps.remove().run();
            }
            return super.contains(key);
        }
    });
    private final Ledger claimant = new Ledger(1);

    private void fail() {
        throw failure;
    }

    private void assertFree() {
        Ledger next = new Ledger(1);
        claims.claim("a").subscribe(next);
        assertThat(next.emitted).hasSize(1);
    }

    @Test
    void aBatchHoldsNoKeyWhileItWaits() {
        KeyClaim first = claims.claim("b").block(PATIENCE);
        claims.claimAll(List.of("a", "b")).subscribe(claimant);
        assertThat(claimant.emitted).isEmpty();
        KeyClaim second = claims.claim("a").block(PATIENCE);
        first.release();
        assertThat(claimant.emitted).isEmpty();
        second.confirm();

        KeyClaim batch = (KeyClaim) claimant.emitted.remove();
        assertThat(List.of(batch.holds(0), batch.holds(1))).containsExactly(false, true);
    }

    @Test
    void aBatchOfSingleClaimsGivesUpItsKeysWhenItHasWaitedLong() {
        VirtualTimeScheduler time = VirtualTimeScheduler.getOrSet();
        try {
            KeyClaim first = claims.claim("b").block(PATIENCE);
            SequentialClaim.acquire(List.of("a", "b"), claims::claim).subscribe(claimant);
            Ledger rival = new Ledger(1);
            claims.claim("a").subscribe(rival);
            assertThat(rival.emitted).isEmpty();

            time.advanceTimeBy(Duration.ofSeconds(1));
            ((KeyClaim) rival.emitted.remove()).confirm();
            first.release();
        } finally {
            VirtualTimeScheduler.reset();
        }
        KeyClaim batch = (KeyClaim) claimant.emitted.remove();
        assertThat(List.of(batch.holds(0), batch.holds(1))).containsExactly(false, true);
    }

    @Test
    void aFailedLookUpFailsTheClaim() {
        duringLookUps.add(this::fail);
        claims.claim("a").subscribe(claimant);

        assertThat(claimant.terminals).containsExactly(failure);
        assertFree();
    }

    @Test
    void aLookUpThatFailsAfterTheWaitFailsTheClaimAndFreesTheKey() {
        KeyClaim first = claims.claim("a").block(PATIENCE);
        claims.claim("a").subscribe(claimant);
        duringLookUps.add(this::fail);
        first.release();

        assertThat(claimant.terminals).containsExactly(failure);
        assertFree();
    }

    @Test
    void aCancelJustBeforeJoiningTheLineLeavesTheKeyFree() {
        duringLookUps.add(() -> claimant.subscription.cancel());
        claims.claim("a").subscribe(claimant);

        assertThat(claimant.emitted).isEmpty();
        assertThat(claimant.terminals).isEmpty();
        assertFree();
    }

    @Test
    void aWokenClaimantThatThrowsIsReportedAndDoesNotFailTheOneThatWokeIt() {
        KeyClaim first = claims.claim("a").block(PATIENCE);
        claims.claim("a").subscribe(new Ledger(1) {
            @Override
            public void onComplete() {
                throw failure;
            }
        });

        StepVerifier.create(Mono.defer(first::confirm))
                .expectComplete()
                .verifyThenAssertThat(PATIENCE)
                .hasDroppedErrorWithMessage("broken");
    }
}
