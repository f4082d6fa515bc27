package io.github.hashfilter.testing;

import io.github.hashfilter.KeyCodec;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

/** Adds what follows from encoding each key as soon as it is taken. */
public abstract class RemoteOperatorContract extends OperatorContract {
    @Test
    void keyFunctionMayRefillAnObjectOfAnyType() {
        ByteBuffer buffer = ByteBuffer.allocate(4);
        assertLosesNothing(
                KeyCodec.<ByteBuffer>of("buffer", ByteBuffer::array, ByteBuffer::wrap), row -> buffer.putInt(0, row));
    }
}
