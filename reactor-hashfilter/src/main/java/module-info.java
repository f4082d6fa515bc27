/** Flux operators that filter rows against one shared, exact, compact set. */
@org.jspecify.annotations.NullMarked
// Reactor, Lettuce, R2DBC and Micrometer are automatic modules.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module io.github.hashfilter {
    requires transitive reactor.core;
    requires transitive org.reactivestreams;
    requires transitive org.jspecify;
    requires io.github.hashfilter.channel;
    requires com.dynatrace.hash4j;
    requires static lettuce.core;
    requires static micrometer.core;
    requires static r2dbc.spi;

    exports io.github.hashfilter;
    exports io.github.hashfilter.micrometer;
    exports io.github.hashfilter.postgres;
    exports io.github.hashfilter.redis;
}
