package io.github.hashfilter.testing;

import io.github.hashfilter.KeySet;
import io.github.hashfilter.SharedSet;
import java.util.List;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** A user's own set, whose claims are granted and settled on other threads. */
public record LateSet(KeySet<String> keys) implements SharedSet<String> {
    @Override
    public Mono<List<Boolean>> lookUp(List<? extends String> chunk) {
        return keys.lookUp(chunk);
    }

    @Override
    public Insertion insertAll(List<? extends String> chunk) {
        return keys.insertAll(chunk);
    }

    @Override
    public Mono<Claim> claim(String key) {
        return keys.claim(key).<Claim>map(LateClaim::new).subscribeOn(Schedulers.parallel());
    }

    private record LateClaim(SharedSet.Claim claim) implements SharedSet.Claim {
        @Override
        public Mono<Void> confirm() {
            return claim.confirm().subscribeOn(Schedulers.parallel());
        }

        @Override
        public Mono<Void> release() {
            return claim.release().subscribeOn(Schedulers.parallel());
        }
    }
}
