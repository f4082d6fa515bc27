package io.github.hashfilter.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lettuce.core.codec.Base16;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** The Lua scripts, which lie beside this class. */
public final class Script {
    static final Script LOOK_UP = new Script("look-up");
    static final Script INSERT = new Script("insert");
    static final Script TAKE_BACK = new Script("take-back");
    static final Script REMOVE = new Script("remove");
    public static final Script COUNT = new Script("count");
    static final Script LEASE = new Script("lease");

    final byte[] source;
    /** The name under which a server caches it. */
    final String digest;

    private Script(String name) {
        // Comments and indentation need not travel.
        source = (read("common") + read(name))
                .replaceAll("(?m)^\\s*(--.*\\R\\s*)*", "")
                .getBytes(UTF_8);
        digest = Base16.digest(source);
    }

    /** Reads the files now, rather than on the event loop that first needs one. */
    static void load() {}

    private static String read(String name) {
        try (InputStream file = requireNonNull(Script.class.getResourceAsStream(name + ".lua"), name)) {
            return new String(file.readAllBytes(), UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
