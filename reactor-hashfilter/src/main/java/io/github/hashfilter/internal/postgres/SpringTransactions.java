package io.github.hashfilter.internal.postgres;

import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * Keeps a caller's Spring transaction from a claim's handler. Spring would give the handler that transaction's
 * connection without asking the factory, and the handler's writes would then not commit with the key. Spring is no
 * dependency, so it is found through the key that it puts in the context.
 */
final class SpringTransactions {
    private static final String CONTEXT = "org.springframework.transaction.reactive.TransactionContext";

    private SpringTransactions() {}

    /** Entries that replace those of a Spring transaction in this context, if it has one, with those of none. */
    static Context suspension(ContextView context) {
        return context.stream()
                .map(Map.Entry::getKey)
                .flatMap(key -> key instanceof Class<?> type && type.getName().equals(CONTEXT)
                        ? Stream.of(noTransaction(type))
                        : Stream.empty())
                .findAny()
                .orElse(Context.empty());
    }

    private static Context noTransaction(Class<?> contextType) {
        try {
            Class<?> manager = Class.forName(CONTEXT + "Manager", true, contextType.getClassLoader());
            return apply(manager, "getOrCreateContext", apply(manager, "getOrCreateContextHolder", Context.empty()));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(
                    "A claim cannot suspend a transaction of this version of Spring. Make it outside the transaction",
                    e);
        }
    }

    @SuppressWarnings("unchecked") // Spring declares both methods so.
    private static Context apply(Class<?> manager, String method, Context context) throws ReflectiveOperationException {
        return ((Function<Context, Context>) manager.getMethod(method).invoke(null)).apply(context);
    }
}
