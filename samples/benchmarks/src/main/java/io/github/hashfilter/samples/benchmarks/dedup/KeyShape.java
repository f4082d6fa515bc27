package io.github.hashfilter.samples.benchmarks.dedup;

import java.util.HexFormat;
import java.util.SplittableRandom;
import java.util.UUID;

/** What keys look like. Different numbers give different keys. */
public enum KeyShape {
    /** 36 characters. */
    UUIDS,
    /** 12 characters. */
    SHORT_IDS,
    /** 16 characters. */
    HEX_IDS,
    /** 35 to about 130 characters, with long common prefixes. */
    URLS;

    private static final String[] HOSTS = {"example.com", "shop.example.org", "static.news.example.net"};
    private static final String[] WORDS = {"api", "v2", "products", "2026", "images", "article", "thumbnails", "users"};

    public String key(int number) {
        SplittableRandom random = new SplittableRandom(number);
        // An odd factor permutes the 48-bit numbers.
        long unique = (number * 0x9e3779b97f4bL) & 0xffffffffffffL;
        return switch (this) {
            case UUIDS -> new UUID(random.nextLong(), (random.nextLong() << 48) | unique).toString();
            case SHORT_IDS -> HexFormat.of().toHexDigits(unique, 12);
            case HEX_IDS -> HexFormat.of().toHexDigits((random.nextLong() << 48) | unique);
            case URLS -> {
                StringBuilder url = new StringBuilder("https://").append(HOSTS[random.nextInt(HOSTS.length)]);
                for (int depth = random.nextInt(1, 9); depth > 0; depth--) {
                    url.append('/').append(WORDS[random.nextInt(WORDS.length)]);
                }
                yield url.append('/')
                        .append(HexFormat.of().toHexDigits(unique, 12))
                        .toString();
            }
        };
    }
}
