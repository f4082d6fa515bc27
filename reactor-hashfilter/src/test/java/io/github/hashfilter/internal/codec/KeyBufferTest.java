package io.github.hashfilter.internal.codec;

import static io.github.hashfilter.internal.codec.KeyLimit.MAX_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeyBufferTest {
    private final KeyBuffer buffer = new KeyBuffer(0);

    @ParameterizedTest
    @ValueSource(ints = {0x7f, 0x80, 0xff, 0x100, 0x7ff, 0x800, 0xffff, 0x10000, 0x10ffff})
    void writesUtf8OnBothSidesOfEachChangeOfWidth(int codePoint) {
        String key = Character.toString(codePoint);
        buffer.putString(key);
        assertThat(Arrays.copyOf(buffer.bytes(), buffer.end())).isEqualTo(key.getBytes(UTF_8));
    }

    @Test
    void theLimitIsOnEachKeysEncodedBytes() {
        String longest = "é".repeat(MAX_BYTES / 2);
        buffer.putBytes(new byte[MAX_BYTES]);
        buffer.putString(longest);

        assertThatIllegalArgumentException().isThrownBy(() -> buffer.putBytes(new byte[MAX_BYTES + 1]));
        assertThatIllegalArgumentException().isThrownBy(() -> buffer.putString(longest + "x"));
        assertThatIllegalArgumentException().isThrownBy(() -> buffer.putString("x".repeat(MAX_BYTES + 1)));
        assertThat(buffer.end()).isEqualTo(2 * MAX_BYTES);
    }
}
