package dev.countersign.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;

/** Takes the examples out of the manual, so that they can be run as they are written. */
final class Markdown {
    private Markdown() {}

    /** The fenced blocks in one language, from a heading to the next of its rank. */
    static List<String> blocks(String file, String heading, String language) {
        String text = Program.read(Release.CHECKOUT.resolve(file));
        assertThat(text).contains("\n## " + heading + "\n");
        String section =
                text.split(Pattern.quote("\n## " + heading + "\n"), 2)[1].split("\n## ", 2)[0];
        List<String> blocks = Pattern.compile("(?ms)^```" + language + "\n(.*?)^```$")
                .matcher(section)
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks).as("the %s blocks under %s", language, heading).isNotEmpty();
        return blocks;
    }
}
