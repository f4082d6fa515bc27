/** Typed channels and select, blocking and reactive. */
@org.jspecify.annotations.NullMarked
// Reactor is an automatic module, and the two friends are built after this one.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic", "module"})
module io.github.hashfilter.channel {
    requires transitive reactor.core;
    requires transitive org.reactivestreams;
    requires transitive org.jspecify;
    requires org.jctools.core.jdk11;

    exports io.github.hashfilter.channel;
    exports io.github.hashfilter.channel.spi to
            io.github.hashfilter,
            io.github.hashfilter.fiber;
}
