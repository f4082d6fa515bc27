package io.github.hashfilter.samples.dedup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuotesTest extends CommandFixture {
    private static final String HEADER = "id\ttitle\n";

    private Result fromFile(String text) throws Exception {
        return dedup("--key", "id", file(text));
    }

    private static Result fromPipe(String text) throws Exception {
        return dedup(new ByteArrayInputStream(text.getBytes(UTF_8)), new ByteArrayOutputStream(), "--key", "id", "-");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1\t\"Heroes\" (live)\n2\tplain\n",
                "1\t\"never closed\n2\tplain\n",
                "1\t\"open\n2\tplain\n3\t\"Low\" (live)\n",
                "1\t\"Low\"\n2\t\"Heroes\" (live)\n3\t\"open\n4\t12\"\n\"1\"\tanother key\n",
                "1\t\"a\tb\"\n2\t\"two\n1\nlines\"\n3\t\"say \"\"hi\"\"\"\n",
                "1\t\"a\tb\nc\"\n",
                "1\t\"say \"\"hi\"\"\"\n2\t\"a\n1\tb\"\n"
            })
    void eachRowIsKeptAsItCameWhateverItsQuotesMean(String rows) throws Exception {
        for (String separator : new String[] {"\t", "|"}) {
            String kept = (HEADER + rows).replace("\t", separator);
            fromFile(kept + "1" + separator + "again\n").wrote(kept);
            fromPipe(kept + "1" + separator + "again\n").wrote(kept);
        }
    }

    @Test
    void headerMayHaveQuotesThatAreText() throws Exception {
        fromFile("id\t\"Best\" title\n1\ta\n1\tb\n").wrote("id\t\"Best\" title\n1\ta\n");
    }

    @Test
    void quotedKeyEqualsThePlainOneUnlessQuotesProveToBeText() throws Exception {
        String rows = HEADER + "\"1\"\ta\n1\tb\n";
        fromFile(rows).wrote(HEADER + "\"1\"\ta\n");
        fromPipe(rows).wrote(HEADER + "\"1\"\ta\n");
        String proved = rows + "2\t\"Heroes\" (live)\n";
        fromFile(proved).wrote(proved);
        fromPipe(proved).failedAfter(HEADER + "\"1\"\ta\n", "line 4", "line 2", "--quotes text");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id\ttitle\n1\t\"open\n2\tplain\n3\t12\"\n",
                "id\ttitle\tnote\n1\t\"open\n2\n3\t12\"\n",
                "size\tid\tnote\n7\t1\t\"open\n12\"\t2\tb\n",
                "a\tb\tid\tc\n\"\t\"\t1\tx\n"
            })
    void rowsThatFitBothReadingsNeedTheOption(String text) throws Exception {
        fromFile(text).failedAfter(text.substring(0, text.indexOf('\n') + 1), "line 2", "--quotes text");
        dedup("--key", "id", "--quotes", "text", file(text)).wrote(text);
    }

    @Test
    void optionOrALaterRowSettlesADoubt() throws Exception {
        String doubt = HEADER + "1\t\"open\n1\t12\"\n";
        dedup("--key", "id", "--quotes", "csv", file(doubt)).wrote(doubt);
        dedup("--key", "id", "--quotes", "text", file(doubt)).wrote(HEADER + "1\t\"open\n");
        fromFile(doubt + "2\t\"a \"\"b\"\"\"\n").wrote(doubt + "2\t\"a \"\"b\"\"\"\n");
        fromFile(doubt + "2\t\"a\" b\n").wrote(HEADER + "1\t\"open\n2\t\"a\" b\n");
    }

    @Test
    void brokenSpreadsheetFileIsNotTakenForText() throws Exception {
        fromFile(HEADER + "1\t\"a\nb\"\n2\t\"c\" d\n").failedAfter(HEADER + "1\t\"a\nb\"\n", "line 4");
        fromFile(HEADER + "1\t\"a\nb\nb\n").failedAfter(HEADER, "line 2", "never closed");
    }

    @Test
    void outputQuotesInOneWay() throws Exception {
        String text = file(HEADER + "1\t\"a\" b\n");
        String quoted = file(HEADER + "2\t\"c \"\"d\"\"\"\n");
        dedup("--key", "id", file(HEADER + "0\tx\n"), text, quoted).wrote(HEADER + "0\tx\n1\t\"a\" b\n2\tc \"d\"\n");
        dedup("--key", "id", quoted, text).wrote(HEADER + "2\t\"c \"\"d\"\"\"\n1\t\"\"\"a\"\" b\"\n");
        dedup("--key", "id", file("id,title\n"), text).wrote("id,title\n1,\"\"\"a\"\" b\"\n");
        dedup("--key", "id", text, file(HEADER + "2\t\"c\nd\"\n")).failedAfter(HEADER + "1\t\"a\" b\n", "needs quotes");
    }
}
