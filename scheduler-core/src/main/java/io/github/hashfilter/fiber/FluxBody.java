package io.github.hashfilter.fiber;

/**
 * The body of a {@link FiberScheduler#flux}.
 *
 * @param <T> the type of the values
 */
@FunctionalInterface
public interface FluxBody<T> {
    /**
     * Runs in a fiber. Returning completes the flux.
     *
     * @param out takes the values
     * @throws Exception to fail the flux
     */
    void run(Emitter<T> out) throws Exception;

    /**
     * Where a body puts its values. Calls from its forks take turns. The scheduler supplies it; any method added later
     * will have a default, so a test may pass a lambda.
     *
     * @param <T> the type of the values
     */
    interface Emitter<T> {
        /**
         * Waits for demand, and emits a value.
         *
         * @param value not null
         * @throws InterruptedException if the flux was cancelled; the value goes to the discard hook
         * @throws IllegalStateException if the body has ended
         */
        void emit(T value) throws InterruptedException;
    }
}
