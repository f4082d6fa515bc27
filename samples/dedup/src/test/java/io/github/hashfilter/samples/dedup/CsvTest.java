package io.github.hashfilter.samples.dedup;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest extends CommandFixture {
    private Result byId(String text) throws Exception {
        return dedup("--key", "id", file(text));
    }

    @Test
    void firstRowOfEachKeyIsWrittenAsItCame() throws Exception {
        String kept = "id,note\n007, a \n#2,\"x,\"\"y\"\"\r\n\nz\"\n\"3\",5\" nail\n4\n5,a,b\n";
        byId(kept + "\"007\",b\n#2,c\n3,d\n").wrote(kept);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,full name\n1,x\n2,\"b,c\"\n",
                " FullName ;ID\r\nx;1\r\nb,c;2",
                "id\tfull name\r1\tx\r2\tb,c\r",
                "id|full name\n1|x\n2|b,c\n",
                "Export | March | 2024\n\"full name\"|\"id\"\n\"x|,\"\"\"|1\nb,c|2\n\"y\nz\"|1\n",
                "Staff | ID | March\nSheet | 1 | of 1\nid;full name\n2;b,c\n",
                "sep=|\nid|full name\n1|x\n2|b,c\n",
                "\uFEFFsep=;\nid;full name;\n1;x;\n2;b,c;\n",
                "\"Best\" people, 2024\n;\n\nid;full name\n;\n1;x\n\n2;b,c\n",
                "Export, March\nid,\"full\nname\"\n2,\"b,c\"\n",
                "ID\n\nfull name,id\n\"b,c\",2\n"
            })
    void laterFileIsWrittenUnderTheFirstHeader(String text) throws Exception {
        dedup("--key", "Id", file("id,full name\n1,a\n"), file(text)).wrote("id,full name\n1,a\n2,\"b,c\"\n");
    }

    @Test
    void pipesSeparateCells() throws Exception {
        byId("id|name\n1|a\n1|b\n").wrote("id|name\n1|a\n");
        byId("id|name\n1|a,\"b\n1|c\n").wrote("id|name\n1|a,\"b\n");
        byId("id|name\n1|a\n1|b\n2|x,id\n").wrote("id|name\n1|a\n2|x,id\n");
        byId("id|name\n").wrote("id|name\n");
        byId("id|name\n1|a\n2|\0\n").failedAfter("id|name\n1|a\n", "line 3", "NUL");
        byId("field|type\nid|int\n").failedAfter("", "no column", "\"field\", \"type\"");
    }

    @Test
    void pipesAreTextWhereAnotherSeparatorFits() throws Exception {
        byId("a|id|b,id\nx|1|y,1\nx|1|y,2\n").wrote("a|id|b,id\nx|1|y,1\nx|1|y,2\n");
        byId("id\na|\"b\na|c\n").wrote("id\na|\"b\na|c\n");
    }

    @Test
    void otherColumnsOfOneNameAreMatchedInOrder() throws Exception {
        String first = file("id,x,x\n1,a,b\n1,c,d\n");
        dedup("--key", "id", first, file("X;id;x\ne;2;f\n")).wrote("id,x,x\n1,a,b\n2,e,f\n");
        dedup("--key", "id", first, file("id,x,x,x\n2,e,f,g\n")).failedAfter("id,x,x\n1,a,b\n", "no place");
    }

    @Test
    void keysOfSeveralColumnsDoNotRunTogether() throws Exception {
        String kept = "a,b\nx,yz\nxy,z\n\"x,\",y\nx,\",y\"\nx,\n,x\n";
        dedup("--key", "a", "--key", "b", file(kept), file("b,a\nyz,x\n")).wrote(kept);
    }

    @Test
    void emptyKeysAndTitlesAreCounted() throws Exception {
        assertThat(byId("Staff\nid,n\n,a\n ,a\n,a\n")
                        .wrote("id,n\n,a\n ,a\n,a\n")
                        .err())
                .contains("3 kept with an empty key", "1 passed over");
    }

    @Test
    void crlfInsideAKeyCellChangesNoKey() throws Exception {
        byId("id,n\n\"a\nb\",1\n\"a\r\nb\",2\n").wrote("id,n\n\"a\nb\",1\n");
    }

    @Test
    void loneCarriageReturnStaysInItsCell() throws Exception {
        byId("n,id\na\rb,1\nc,1\n").wrote("n,id\n\"a\rb\",1\n");
    }

    @Test
    void spaceAfterEverySeparatorChangesNoKey() throws Exception {
        dedup("--key", "id", file("a,b,id\nx,y,1\n"), file("a, b, id\nx, y, 1\nx, \"y, z\", 1\nx, y, 2\n"))
                .wrote("a,b,id\nx,y,1\nx, y, 2\n");
    }

    @Test
    void singleColumnIsNotSplit() throws Exception {
        byId("id\n1,5\n1,6\n\"1,5\"\n").wrote("id\n1,5\n1,6\n");
    }

    @Test
    void columnThatALaterFileLacksIsLeftEmpty() throws Exception {
        dedup("--key", "id", file(""), file("n,id\n"), file("id\n1\n")).wrote("n,id\n,1\n");
    }

    @Test
    void cellWithNoPlaceIsAnError() throws Exception {
        String first = file("id,n\n1,a\n");
        dedup("--key", "id", first, file("id,age\n2,9\n")).failedAfter("id,n\n1,a\n", "\"age\"", "no place");
        dedup("--key", "id", first, file("n,id\nb,2,stray\n")).failedAfter("id,n\n1,a\n", "line 2", "stray");
    }

    @Test
    void missingOrDuplicateColumnListsTheColumns() throws Exception {
        byId("Title\n\"a\nb\";c\n1;2\n").failedAfter("", "line 2", "\"id\"", "\"a\\nb\", \"c\"");
        byId("id,n,ID\n").failedAfter("", "more than one", "\"id\", \"n\", \"ID\"");
    }

    @Test
    void dataRowThatHoldsTheKeysNameIsNotAHeader() throws Exception {
        byId("field,type\nid,int\nx,y\n").failedAfter("", "no column", "\"field\", \"type\"");
    }

    @ParameterizedTest
    @ValueSource(strings = {"2,\"open\n3,c\n", "2,\"open\n3,\"c\"\n", "2,\"a\"b\n", "2,\"a\"\"", "2,a\0\n"})
    void brokenRowNamesFileAndLine(String rest) throws Exception {
        String file = file("id,n\n1,a\n" + rest);
        dedup("--key", "id", file).failedAfter("id,n\n1,a\n", file + ", line 3");
    }

    @Test
    void oversizedKeyOrRecordNamesTheLimit() throws Exception {
        String large = "x".repeat((1 << 20) + 1);
        byId("id,n\n1," + large + "\n" + large + ",b\n").failedAfter("id,n\n1," + large + "\n", "line 3", "1 MiB");
        byId("id,n\n1,\"" + (large + "\n").repeat(9)).failedAfter("id,n\n", "line 2", "8 MiB");
        byId("id,n\n1" + ",".repeat(20_000)).failedAfter("id,n\n", "line 2", "16384 cells");
    }

    @Test
    void excludeFileNeedsOnlyTheKeyColumns() throws Exception {
        String rows = file("id,n\n1,a\n2,b\n,c\n");
        dedup("--key", "id", "--exclude", file("why;ID\nold;1\nnone;\n"), rows).wrote("id,n\n2,b\n,c\n");
        dedup("--key", "id", "--exclude", file("1\n2\n"), rows).failedAfter("", "no column");
    }
}
