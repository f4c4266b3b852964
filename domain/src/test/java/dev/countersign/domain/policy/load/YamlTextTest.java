package dev.countersign.domain.policy.load;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.domain.Limits;
import dev.countersign.domain.refusal.FileError;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class YamlTextTest {
    private static String refusal(String yaml) {
        return Starter.errors(() -> PolicyFile.load(yaml)).get(0).toString();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aFileReadsTheSameHoweverItWasSaved(Charset charset) {
        String text = Starter.POLICY + "# café 😀\n";

        assertThat(YamlText.decode(text.getBytes(charset))).isEqualTo(text);
        assertThat(YamlText.decode(("\uFEFF" + text.replace("\n", "\r\n")).getBytes(charset)))
                .isEqualTo(text);
    }

    @Test
    void textPastedWithAMarkAndCarriageReturnsLoads() {
        assertThat(PolicyFile.load("\uFEFF" + Starter.POLICY.replace("\n", "\r\n"))
                        .actions())
                .isEqualTo(PolicyFile.load(Starter.POLICY).actions());
    }

    @Test
    void anotherEncodingIsRefusedAtItsLine() {
        assertThat(Starter.errors(() -> YamlText.decode("a: 1\nb: café\n".getBytes(StandardCharsets.ISO_8859_1))))
                .containsExactly(new FileError(2, "This is not UTF-8 text. Save the file as UTF-8."));
    }

    @Test
    void sizeNestingAndAliasesAreBounded() {
        String laughs = IntStream.range(1, 40)
                .mapToObj(n -> "a%d: &a%<d [*a%d, *a%<d, *a%<d]\n".formatted(n, n - 1))
                .collect(joining());

        assertThat(refusal("#" + "é".repeat(Limits.POLICY_BYTES / 2))).contains("larger than 1 MiB");
        assertThat(refusal("[".repeat(500_000))).contains("nested more than 32");
        assertThat(refusal("a0: &a0 x\n" + laughs)).contains("With its aliases written out");
        assertThat(refusal("a: &a [*a]")).contains("no finished anchor");
    }

    @Test
    void whatIsNotOneYamlDocumentSaysSo() {
        assertThat(refusal("# nothing\n")).isEqualTo("line 1: The file is empty.");
        assertThat(refusal("a: 1\n---\nb: 2")).startsWith("line 2: A second YAML document");
        assertThat(refusal("a: 1\nb: \0")).startsWith("line 2: YAML does not allow the character U+0000");
        assertThat(refusal("a: 1\nb: \"\\0\"")).startsWith("line 2: This text holds a character that cannot be stored");
        assertThat(refusal("a:\n\tb: 1")).startsWith("line 2: This is not valid YAML");
        assertThat(refusal("just words")).startsWith("line 1: Expected keys with values");
    }
}
