package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinesTest extends CommandFixture {
    @Test
    void writesTheFirstOfEachLineAcrossFiles() throws Exception {
        Result result = dedup(file("a\n\nb\na\n"), file(""), file("\nb\nc")).wrote("a\n\nb\nc\n");
        assertThat(result.err()).isEqualToIgnoringNewLines("dedup: 7 read, 4 written, 3 dropped");
    }

    @Test
    void loneCarriageReturnsAndNulsAreData() throws Exception {
        dedup(file("a\rb\na\na\0b\na\rb\n")).wrote("a\rb\na\na\0b\n");
    }

    @Test
    void aFileWhoseLinesEndInCrIsOneLineAndIsToldSo() throws Exception {
        assertThat(dedup(file("a\rb\ra\r")).wrote("a\rb\ra\r\n").err()).contains("1 read", "1 with a lone CR");
        dedup(file("a\r".repeat(600_000))).failedAfter("", "line 1", "a lone CR does not end a line");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void markedCrlfTextHasTheSameKeysEvenByteByByte(String encoding) throws Exception {
        var trickle = new ByteArrayInputStream("\uFEFFé\r\n😀\r\nz".getBytes(Charset.forName(encoding))) {
            @Override
            public synchronized int read(byte[] target, int offset, int length) {
                return super.read(target, offset, 1);
            }
        };
        dedup(trickle, new ByteArrayOutputStream(), "-", file("z\n😀\né\n")).wrote("é\n😀\nz\n");
    }

    @Test
    void badByteIsNamedAfterAllTheRowsBeforeIt() throws Exception {
        String good = numberedLines(100_000);
        var bytes = new ByteArrayOutputStream();
        bytes.writeBytes(good.getBytes(UTF_8));
        bytes.writeBytes("café\n".getBytes(ISO_8859_1));
        String file = file(bytes.toByteArray());
        dedup(file).failedAfter(good, file, "line 100001", "0xE9", "--encoding");
    }

    @Test
    void encodingAppliesToFilesWithNoMark() throws Exception {
        dedup("--encoding", "windows-1252", file("café\n".getBytes(ISO_8859_1)), file("\uFEFFcafé\n"))
                .wrote("café\n");
    }

    @Test
    void unmarkedUtf16NeedsItsEncodingNamed() throws Exception {
        String file = file("ab\nab\n".getBytes(UTF_16LE));
        dedup(file).failedAfter("", "--encoding UTF-16LE");
        dedup("--encoding", "UTF-16LE", file).wrote("ab\n");
    }

    @Test
    void lineMayBeOneMebibyteAndNoMore() throws Exception {
        String longest = "x".repeat(1 << 20) + "\n";
        dedup(file(longest + "x" + longest)).failedAfter(longest, "line 2", "1 MiB");
        dedup(file("a\n" + "é".repeat(600_000))).failedAfter("a\n", "line 2", "1 MiB");
    }

    @Test
    void batchLetsEachFileKeepItsOwnRepeats() throws Exception {
        String first = numberedLines(2_000).repeat(2);
        dedup("--batch", file(first), file("é1\nb\nb\n")).wrote(first + "b\nb\n");
    }

    @Test
    void excludedLinesAreDropped() throws Exception {
        dedup("--exclude", file("a\r\n"), "--exclude", file("c"), file("a\nb\nc\nb\n"))
                .wrote("b\n");
    }
}
