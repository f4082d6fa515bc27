package io.github.hashfilter.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tuple;

class Wtf8Test {
    @Provide
    Arbitrary<String> texts() {
        Arbitrary<Integer> chars = Arbitraries.frequencyOf(
                Tuple.of(12, Arbitraries.integers().between(0, 0x7f)),
                Tuple.of(1, Arbitraries.integers().between(0x80, 0x17f)),
                Tuple.of(1, Arbitraries.integers().between(0, 0xffff)),
                Tuple.of(2, Arbitraries.integers().between(0xd800, 0xdfff)));
        return chars.list().ofMaxSize(20).map(units -> {
            StringBuilder text = new StringBuilder();
            units.forEach(unit -> text.append((char) (int) unit));
            return text.toString();
        });
    }

    @Property(tries = 5_000, seed = "1")
    void roundTripsAndIsUtf8WhereThatExists(@ForAll("texts") String before, @ForAll("texts") String text) {
        byte[] bytes = Wtf8.encode(text);
        assertThat(Wtf8.decode(bytes)).isEqualTo(text);
        if (UTF_8.newEncoder().canEncode(text)) {
            assertThat(bytes).isEqualTo(text.getBytes(UTF_8));
        }
        KeyBuffer buffer = new KeyBuffer(0);
        buffer.putString(before);
        int start = buffer.end();
        buffer.putString(text);
        assertThat(Arrays.copyOfRange(buffer.bytes(), start, buffer.end())).isEqualTo(bytes);
    }
}
