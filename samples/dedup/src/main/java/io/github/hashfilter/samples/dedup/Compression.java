package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The compressed and archive formats that are known by their first bytes. */
enum Compression {
    GZIP("gzip", "\\x1F\\x8B\\x08", "gzip -dc"),
    BZIP2("bzip2", "BZh[1-9](1AY&SY|\\x17rE8P\\x90)", "bzip2 -dc"),
    XZ("xz", "\\xFD7zXZ\\x00", "xz -dc"),
    LZMA("lzma", "\\x5D\\x00\\x00..\\xFF{8}", "xz -dc"),
    ZSTD("zstd", "\\x28\\xB5\\x2F\\xFD|\\x50\\x2A\\x4D\\x18", "zstd -dc"),
    LZ4("lz4", "\\x04\\x22\\x4D\\x18", "lz4 -dc"),
    LZIP("lzip", "LZIP\\x01", "lzip -dc"),
    COMPRESS("compress (.Z)", "\\x1F\\x9D[\\x89-\\x90]", "gzip -dc"),
    ZIP("zip", "PK(\\x03\\x04|\\x05\\x06|\\x07\\x08)", "unzip -p, or save a spreadsheet as CSV"),
    SEVEN_ZIP("7z", "7z\\xBC\\xAF\\x27\\x1C", "7z e -so"),
    RAR("rar", "Rar!\\x1A\\x07", "unrar p"),
    TAR("tar", "[^\\r\\n]{257}ustar {0,2}\\x00", "tar -xOf");

    private static final int HEAD_BYTES = 512;

    private final String title;
    private final String remedy;

    @SuppressWarnings("ImmutableEnumChecker") // A Pattern is immutable.
    private final Pattern magic;

    Compression(String title, String magic, String remedy) {
        this.title = title;
        this.magic = Pattern.compile(magic, Pattern.DOTALL);
        this.remedy = remedy;
    }

    /** A stream from its first byte, and its format if it has one. */
    record Detected(InputStream stream, @Nullable Compression format) {}

    /**
     * Waits for more bytes only while they could match, so that a short first line from a live source is not held up.
     */
    @SuppressWarnings("JdkObsolete") // This matches a stream, which is what hitEnd is for.
    static Detected detect(InputStream source) throws IOException {
        byte[] head = new byte[HEAD_BYTES];
        int length = 0;
        while (true) {
            int count = source.read(head, length, head.length - length);
            if (count < 0) {
                return new Detected(new ByteArrayInputStream(head, 0, length), null);
            }
            length += count;
            InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head, 0, length), source);
            boolean undecided = false;
            for (Compression format : values()) {
                Matcher match = format.magic.matcher(new String(head, 0, length, ISO_8859_1));
                if (match.lookingAt()) {
                    return new Detected(whole, format);
                }
                undecided |= match.hitEnd();
            }
            if (!undecided) {
                return new Detected(whole, null);
            }
        }
    }

    String refusal() {
        return "holds " + title + " data, not text; unpack it with " + remedy;
    }
}
