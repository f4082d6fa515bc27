package io.github.hashfilter.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import io.github.hashfilter.DurableKeySet;
import io.github.hashfilter.HashFilter;
import io.github.hashfilter.KeyCodec;
import io.github.hashfilter.KeySet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Flux;
import reactor.test.StepVerifier;

// Arrays are among the components under test, and the codec is what reads the others.
@SuppressWarnings({"ArrayRecordComponent", "UnusedVariable"})
class RecordCodecTest {
    private enum Colour {
        RED,
        GREEN {}
    }

    private record OrderKey(String tenant, long number) {}

    private record Primitives(boolean z, byte b, short s, char c, int i, long l, float f, double d) {}

    private record Boxes(
            @Nullable Boolean z,
            @Nullable Byte b,
            @Nullable Short s,
            @Nullable Character c,
            @Nullable Integer i,
            @Nullable Long l,
            @Nullable Float f,
            @Nullable Double d) {}

    private record Others(
            @Nullable String text,
            @Nullable UUID id,
            byte @Nullable [] array,
            @Nullable Colour colour,
            @Nullable Instant instant,
            @Nullable LocalDate date,
            @Nullable OrderKey nested) {}

    private record Blob(byte[] array) {}

    private record Pair(String left, String right) {}

    private record Node(int value, Link link) {}

    private record Link(Node next) {}

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits.replace(" ", ""));
    }

    private static <R extends Record> void assertStored(Class<R> type, R key, String name, String digits) {
        KeyCodec<R> codec = KeyCodec.record(type);
        assertThat(codec.name()).isEqualTo(name);
        assertThat(codec.encode(key)).isEqualTo(hex(digits));
        assertThat(codec.decode(hex(digits))).usingRecursiveComparison().isEqualTo(key);
    }

    @Test
    void primitivesAndBoxesKeepTheirStoredForm() {
        assertStored(
                Primitives.class,
                new Primitives(true, (byte) -2, (short) 0x0102, '\u20ac', -3, 0x0102030405060708L, 1f, -2d),
                "record(boolean,byte,short,char,int,long,float,double)",
                "01 fe 0102 20ac fffffffd 0102030405060708 3f800000 c000000000000000");
        String boxes = "record(Boolean,Byte,Short,Character,Integer,Long,Float,Double)";
        assertStored(
                Boxes.class,
                new Boxes(false, (byte) 2, (short) 3, 'a', 4, 5L, 1f, -2d),
                boxes,
                "0100 0102 010003 010061 0100000004 010000000000000005 013f800000 01c000000000000000");
        assertStored(Boxes.class, new Boxes(null, null, null, null, null, null, null, null), boxes, "00".repeat(8));
    }

    @Test
    void otherComponentsKeepTheirStoredForm() {
        String name = "record(String,UUID,byte[],enum,Instant,LocalDate,record(String,long))";
        assertStored(
                Others.class,
                new Others(
                        "a\u00ff\ud800",
                        new UUID(1, 2),
                        new byte[] {9, -1},
                        Colour.GREEN,
                        Instant.ofEpochSecond(-1, 258),
                        LocalDate.of(2026, 1, 31),
                        new OrderKey("acme", 7)),
                name,
                "61c3bfeda080ff 0100000000000000010000000000000002 0309ff 475245454eff 01ffffffffffffffff00000102"
                        + " 01000007ea011f 01 61636d65ff0000000000000007");
        assertStored(Others.class, new Others(null, null, null, null, null, null, null), name, "fe 00 00 fe 00 00 00");
        assertStored(Blob.class, new Blob(new byte[126]), "record(byte[])", "7f" + "00".repeat(126));
        assertStored(Blob.class, new Blob(new byte[127]), "record(byte[])", "8001" + "00".repeat(127));
        assertStored(Blob.class, new Blob(new byte[16_383]), "record(byte[])", "808001" + "00".repeat(16_383));
        assertStored(
                Pair.class,
                new Pair("00000000-0000-0000-0000-000000000000", ""),
                "record(String,String)",
                "30".repeat(8) + "2d30303030".repeat(4) + "30".repeat(8) + "ff ff");
        record Empty() {}
        assertStored(Empty.class, new Empty(), "record()", "");
    }

    @Test
    void floatingPointKeysAreEqualWhenTheRecordsAre() {
        record Point(float x, Double y) {}
        List<Point> points = List.of(
                new Point(0f, 0d),
                new Point(-0f, 0d),
                new Point(0f, -0d),
                new Point(Float.NaN, Double.NaN),
                new Point(Float.intBitsToFloat(0x7fc00001), Double.longBitsToDouble(0xfff8000000000001L)));
        KeySet<Point> set = KeySet.builder(KeyCodec.record(Point.class)).build();
        assertThat(points.stream().filter(set::insert))
                .hasSize(4)
                .containsExactlyElementsOf(points.stream().distinct().toList());
    }

    @Test
    void anotherTypeIsRefusedByItsComponentsName() {
        record Tagged(long id, List<String> tags) {}
        record Outer(String name, Tagged inner) {}
        record Generic<T>(T value) {}
        record Numbers(int[] values) {}
        record AnyEnum(Enum<?> constant) {}
        assertRefused(Tagged.class, "Tagged.tags has the type java.util.List<java.lang.String>");
        assertRefused(Outer.class, "Outer.inner.tags has the type");
        assertRefused(Generic.class, "Generic.value has the type T");
        assertRefused(Numbers.class, "Numbers.values has the type int[]");
        assertRefused(AnyEnum.class, "AnyEnum.constant has the type");
        assertRefused(Record.class, "java.lang.Record is not a record class");
    }

    @Test
    void aRecordMayRepeatAnotherButNotContainItself() {
        record Route(Pair from, Pair to) {}
        assertThat(KeyCodec.record(Route.class).name())
                .isEqualTo("record(record(String,String),record(String,String))");
        assertRefused(Node.class, "Node.link.next is a Node within a Node");
    }

    private static void assertRefused(Class<? extends Record> type, String message) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyCodec.record(type))
                .withMessageContaining(message);
    }

    @Test
    @SuppressWarnings("NullAway") // The nulls are the test.
    void aNullClassOrKeyIsRefused() {
        assertThatNullPointerException().isThrownBy(() -> KeyCodec.record(null)).withMessage("type");
        assertThatNullPointerException()
                .isThrownBy(() -> KeyCodec.record(Pair.class).encode(null))
                .withMessage("key");
    }

    @Test
    @SuppressWarnings("UnusedMethod") // That they are not called is the test.
    void overriddenAccessorsAreNotCalled() {
        record Login(String user, String token) {
            @Override
            public String user() {
                throw new UnsupportedOperationException();
            }

            @Override
            public String token() {
                return "***";
            }
        }
        KeySet<Login> set = KeySet.builder(KeyCodec.record(Login.class)).build();
        List<Login> logins = List.of(new Login("ann", "1"), new Login("ann", "2"));
        assertThat(set.extend(logins)).isEqualTo(2);
        assertThat(set.toList()).containsExactlyInAnyOrderElementsOf(logins);
    }

    @Test
    void theLimitIsForTheWholeKey() {
        String half = "k".repeat(KeyLimit.MAX_BYTES / 2 - 1);
        Pair largest = new Pair(half, half);
        Pair tooLarge = new Pair(half, half + "k");
        KeySet<Pair> set = KeySet.builder(KeyCodec.record(Pair.class)).build();
        StepVerifier.create(Flux.just(new Pair("a", "b"), largest, tooLarge)
                        .transform(HashFilter.on(set).readAhead(16).filterNotInAndUpdateRowwise()))
                .expectNext(new Pair("a", "b"), largest)
                .verifyErrorSatisfies(error -> assertThat(error)
                        .isInstanceOf(IllegalArgumentException.class)
                        .hasMessageContaining("1 MiB"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> set.insert(tooLarge))
                .withMessageContaining("1 MiB");
        assertThat(set.toList()).containsExactlyInAnyOrder(new Pair("a", "b"), largest);
    }

    @Test
    void aRefusedKeyLeavesNothingInTheBuffer() {
        RecordEncoding<Pair> encoding = new RecordEncoding<>(Pair.class);
        KeyBuffer buffer = new KeyBuffer(0);
        encoding.write(buffer, new Pair("a", "b"));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> encoding.write(buffer, new Pair("c", "k".repeat(KeyLimit.MAX_BYTES + 1))));
        assertThat(buffer.end()).isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({
        "'', end within a component",
        "61, end within a component",
        "fe 00 05 01, end within a component",
        "fe 00 00 fe 00 00 00 00, go on after the last component",
        "fe 02, neither 0 nor 1",
        "c3ff, not WTF-8",
        "c081ff, not WTF-8",
        "eda080edb080ff, not WTF-8",
        "fe 00 8100, length is padded",
        "fe 00 ffffffff07, length is too long",
        "fe 00 00 424c5545ff, Colour.BLUE",
        "fe 00 00 fe 01 0000000000000000 3b9aca00, nanoseconds",
        "fe 00 00 fe 01 7fffffffffffffff 00000000, Instant exceeds",
        "fe 00 00 fe 00 01 000007ea021e, FEBRUARY 30"
    })
    void malformedBytesAreRefused(String digits, String reason) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyCodec.record(Others.class).decode(hex(digits)))
                .withMessageContaining(Others.class.getName())
                .withMessageContaining(reason);
    }

    @Test
    @SuppressWarnings("UnusedMethod") // The codec calls the constructor.
    void decodingRunsTheConstructorsChecks() {
        record Positive(byte value) {
            Positive {
                if (value <= 0) {
                    throw new IllegalStateException("not positive");
                }
            }
        }
        assertThatIllegalArgumentException()
                .isThrownBy(() -> KeyCodec.record(Positive.class).decode(hex("00")))
                .withMessageContaining("not positive")
                .withRootCauseInstanceOf(IllegalStateException.class);
    }

    @Test
    void aFileOpensAfterARenameAndRefusesAnotherShape(@TempDir Path folder) throws IOException {
        record Before(OrderKey order, Colour colour) {}
        enum Shade {
            BLUE,
            GREEN,
            RED
        }
        record Id(String shop, long serial) {}
        record Renamed(Id id, Shade shade) {}
        record BoxedId(String shop, Long serial) {}
        record Boxed(BoxedId id, Shade shade) {}
        record Flat(String shop, long serial, Shade shade) {}
        Path file = folder.resolve("set");
        try (DurableKeySet<Before> set = open(Before.class, file)) {
            set.insert(new Before(new OrderKey("acme", 7), Colour.RED));
        }
        for (Class<? extends Record> changed : List.of(Boxed.class, Flat.class, Id.class)) {
            assertThatIOException()
                    .isThrownBy(() -> open(changed, file).close())
                    .withMessageContaining("record(record(String,long),enum)");
        }
        try (DurableKeySet<Renamed> set = open(Renamed.class, file)) {
            Renamed saved = new Renamed(new Id("acme", 7), Shade.RED);
            assertThat(set.toList()).containsExactly(saved);
            assertThat(set.insert(saved)).isFalse();
        }
    }

    @Test
    void aFileOpensAfterAConstantIsRemoved(@TempDir Path folder) throws IOException {
        record Before(Colour colour) {}
        enum Fewer {
            RED
        }
        record After(Fewer colour) {}
        Path file = folder.resolve("set");
        try (DurableKeySet<Before> set = open(Before.class, file)) {
            set.extend(List.of(new Before(Colour.RED), new Before(Colour.GREEN)));
        }
        try (DurableKeySet<After> set = open(After.class, file)) {
            assertThat(set.contains(new After(Fewer.RED))).isTrue();
            assertThatIllegalArgumentException().isThrownBy(set::toList).withMessageContaining("GREEN");
        }
    }

    private static <R extends Record> DurableKeySet<R> open(Class<R> type, Path file) throws IOException {
        return KeySet.builder(KeyCodec.record(type)).open(file);
    }
}
