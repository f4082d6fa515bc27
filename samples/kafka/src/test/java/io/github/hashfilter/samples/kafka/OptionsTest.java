package io.github.hashfilter.samples.kafka;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.ParameterException;

class OptionsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --kills -1                                          | --kills must be 0 or more
            --kills many                                        | is not an int
            --kills 2147483647                                  | payments in all
            --payments 5                                        | --payments must be 100 or more
            --broker localhost                                  | --broker must be HOST:PORT
            --kafka-config client.properties                    | --kafka-config needs --broker
            --broker localhost:9092 --kafka-config no-such-file | cannot read no-such-file
            --database jdbc:postgresql://ann:secret@localhost/x | --database must be r2dbc:postgresql://
            --database r2dbc:mysql://ann:secret@localhost/x     | --database must be r2dbc:postgresql://
            --database r2dbc:postgresql://localhost/x           | --database must be r2dbc:postgresql://USER
            --consume payments                                  | --consume needs --broker and --database
            --consume payments --kills 1                        | takes no --kills
            --nonsense                                          | Unknown option
            """)
    void aBadFlagIsNamedAndNoPasswordIsShown(String args, String message) {
        assertThatThrownBy(() -> Options.parse(args.split(" ", -1)))
                .isInstanceOf(ParameterException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }
}
