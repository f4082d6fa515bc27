package io.github.hashfilter.internal.claim;

import static io.github.hashfilter.testing.Ledger.PATIENCE;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.KeySet;
import io.github.hashfilter.StringHashSet;
import io.github.hashfilter.testing.Ledger;
import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;
import reactor.test.StepVerifier;

/** A claimant that fails or gives up must not hold up the line. */
class ClaimTableTest {
    private final RuntimeException failure = new IllegalStateException("broken");
    private final Queue<Runnable> duringLookUps = new ArrayDeque<>();
    private final KeySet<String> set = StringHashSet.create();
    private final ClaimTable<String> claims = new ClaimTable<>(set::insert, key -> key, key -> {
        if (!duringLookUps.isEmpty()) {
            duringLookUps.remove().run();
        }
        return set.contains(key);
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
        first.release().block(PATIENCE);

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

        StepVerifier.create(first.confirm())
                .expectComplete()
                .verifyThenAssertThat(PATIENCE)
                .hasDroppedErrorWithMessage("broken");
    }
}
