package io.github.hashfilter.fiber;

import org.jspecify.annotations.Nullable;

/**
 * The body of a {@link Fiber#scope}.
 *
 * @param <T> the type of its result
 */
@FunctionalInterface
public interface ScopeBody<T extends @Nullable Object> {
    /**
     * Runs on the fiber that opened the scope.
     *
     * @param scope starts the forks
     * @return what {@code Fiber.scope} returns, once the forks have ended
     * @throws Exception to cancel the forks and fail the scope
     */
    T run(Scope scope) throws Exception;
}
