package io.github.hashfilter.internal.table;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.hashfilter.internal.store.Keys;
import io.github.hashfilter.internal.store.Store;
import java.util.Arrays;
import java.util.Locale;
import java.util.UUID;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class InlineFormatTest {
    private static final String TEXT = "01234567-89ab-cdef-fedc-ba9876543210";

    @Property(tries = 2_000, seed = "1")
    void uuidTextComesBackAsItWasFromAnyPlaceInAnArray(@ForAll long high, @ForAll long low) {
        String text = new UUID(high, low).toString();
        int from = (int) (low & 7);
        EncodedKey key = new EncodedKey().set(("f".repeat(from) + text).getBytes(US_ASCII), from, text.length());
        assertThat(InlineFormat.UUID_TEXT.pack(key)).isTrue();
        assertThat(unpacked(key)).asString(US_ASCII).isEqualTo(text);
    }

    @Example
    void ofAllBytesAtAllPositionsOnlyLowerCaseDigitsAndTheFourDashesPack() {
        for (int at = 0; at < TEXT.length(); at++) {
            String allowed = TEXT.charAt(at) == '-' ? "-" : "0123456789abcdef";
            for (int value = 0; value < 256; value++) {
                byte[] text = TEXT.getBytes(US_ASCII);
                text[at] = (byte) value;
                EncodedKey key = Keys.of(text);
                boolean packs = InlineFormat.UUID_TEXT.pack(key);
                assertThat(packs).as("byte %d at %d", value, at).isEqualTo(allowed.indexOf(value) >= 0);
                if (packs) {
                    assertThat(unpacked(key)).isEqualTo(text);
                }
            }
        }
    }

    @Property
    void onlyAKeyOfTheFormatsLengthPacks(@ForAll InlineFormat format) {
        for (int length = 0; length < 50; length++) {
            assertThat(format.pack(Keys.of(Arrays.copyOf(TEXT.getBytes(US_ASCII), length))))
                    .as("%d bytes", length)
                    .isEqualTo(length == format.keyBytes);
        }
    }

    @Example
    void upperCaseAndTheSixteenPackedBytesAreOtherKeys() {
        byte[] text = TEXT.getBytes(US_ASCII);
        EncodedKey words = Keys.of(text);
        InlineFormat.UUID_TEXT.pack(words);
        byte[] packed = new byte[16];
        InlineFormat.SIXTEEN_BYTES.unpack(words.hash, words.secondWord, packed);
        byte[][] keys = {text, packed, TEXT.toUpperCase(Locale.ROOT).getBytes(US_ASCII)};

        for (InlineFormat format : InlineFormat.values()) {
            Store store = new Store(format);
            for (byte[] key : keys) {
                assertThat(store.insert(Keys.hashed(store, key))).isTrue();
            }
            assertThat(store.stream()).containsExactlyInAnyOrder(keys);
        }
    }

    private static byte[] unpacked(EncodedKey key) {
        byte[] text = new byte[TEXT.length()];
        InlineFormat.UUID_TEXT.unpack(key.hash, key.secondWord, text);
        return text;
    }
}
