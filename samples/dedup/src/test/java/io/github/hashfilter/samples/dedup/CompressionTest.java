package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompressionTest extends CommandFixture {
    private static byte[] gzip(byte[] content) throws IOException {
        var bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(content);
        }
        return bytes.toByteArray();
    }

    private static byte[] gzip(String text) throws IOException {
        return gzip(text.getBytes(UTF_8));
    }

    private static byte[] join(byte[]... parts) {
        var bytes = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(bytes::writeBytes);
        return bytes.toByteArray();
    }

    private static Result fromSlowPipe(byte[] bytes) throws InterruptedException {
        InputStream pipe = new ByteArrayInputStream(bytes) {
            @Override
            public synchronized int read(byte[] target, int offset, int length) {
                return super.read(target, offset, Math.min(length, 1));
            }

            @Override
            public synchronized int available() {
                return 0;
            }
        };
        return dedup(pipe, new ByteArrayOutputStream(), "-");
    }

    @Test
    void gzipIsReadAsItsContent() throws Exception {
        String rows = file(gzip("id,n\n1,a\n2,b\n1,c\n".getBytes(UTF_16)));
        dedup("--key", "id", "--exclude", file(gzip("id\n2\n")), rows).wrote("id,n\n1,a\n");
        dedup(file(gzip(numberedLines(100_000).repeat(2)))).wrote(numberedLines(100_000));
        dedup(file(gzip(""))).wrote("");
    }

    @Test
    void everyMemberIsReadWhateverItsHeaderHolds() throws Exception {
        byte[] plain = gzip("a\nc\n");
        byte[] fullHeader = HexFormat.of().parseHex("1f8b081e000000000003" + "02000000" + "6e00" + "6300" + "0000");
        byte[] members =
                join(gzip("a\nb\n"), gzip(""), fullHeader, Arrays.copyOfRange(plain, 10, plain.length), new byte[9]);
        dedup(file(members)).wrote("a\nb\nc\n");
        fromSlowPipe(members).wrote("a\nb\nc\n");
    }

    @Test
    void gzipThatIsCutAnywhereIsAnErrorAndGivesNoPartOfARow() throws Exception {
        byte[] first = gzip("one\n");
        byte[] whole = join(first, gzip("two\n"));
        for (int length = 3; length < whole.length; length++) {
            if (length != first.length) {
                Result result = fromSlowPipe(Arrays.copyOf(whole, length));
                assertThat(result.out()).isIn("", "one\n", "one\ntwo\n");
                result.failedAfter(result.out(), "gzip", "cut short");
            }
        }
    }

    @Test
    void damageIsNotBlamedOnTheEncoding() throws Exception {
        byte[] bytes = gzip(new byte[] {'a', '\n', (byte) 0xff, '\n'});
        dedup(file(bytes)).failedAfter("a\n", "line 2", "--encoding");
        bytes[bytes.length - 8] ^= 1;
        dedup(file(bytes)).failedAfter("a\n", "gzip", "checksum");
        fromSlowPipe(bytes).failedAfter("a\n", "gzip data is damaged");
        dedup(file(join(gzip("a\n"), "more\n".getBytes(UTF_8)))).failedAfter("a\n", "gzip", "other bytes");
    }

    @ParameterizedTest
    @CsvSource({
        "bzip2,425a6839314159265359",
        "xz,fd377a585a00",
        "zstd,28b52ffd",
        "lz4,04224d18",
        "zip,504b0304",
        "7z,377abcaf271c"
    })
    void otherFormatsAreNamed(String name, String magic) throws Exception {
        byte[] bytes = HexFormat.of().parseHex(magic + "0a");
        fromSlowPipe(bytes).failedAfter("", "holds " + name + " data");
        dedup("--encoding", "latin1", file(gzip(bytes))).failedAfter("", "holds " + name + " data");
    }

    @Test
    void tarInGzipIsNamed() throws Exception {
        dedup(file(gzip("a.csv" + "\0".repeat(252) + "ustar\0"))).failedAfter("", "holds tar data");
    }

    @Test
    void textThatStartsLikeAFormatIsText() throws Exception {
        fromSlowPipe("BZh9\nPK\n".getBytes(UTF_8)).wrote("BZh9\nPK\n");
        fromSlowPipe("PK".getBytes(UTF_8)).wrote("PK\n");
    }
}
