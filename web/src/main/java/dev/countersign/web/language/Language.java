package dev.countersign.web.language;

import com.ibm.icu.util.ULocale;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The languages of the inbox. */
public enum Language {
    ENGLISH("en"),
    FRENCH("fr"),
    VIETNAMESE("vi"),
    CHINESE("zh"),
    ARABIC("ar"),
    PERSIAN("fa");

    private final String tag;

    Language(String tag) {
        this.tag = tag;
    }

    /** Whatever the region or the script. */
    public static Optional<Language> of(Locale locale) {
        return Stream.of(values())
                .filter(language -> language.tag.equals(locale.getLanguage()))
                .findFirst();
    }

    public String tag() {
        return tag;
    }

    public Locale locale() {
        return Locale.forLanguageTag(tag);
    }

    /** Its name for itself, as a list of languages should show it. */
    public String ownName() {
        return icu().getDisplayLanguage(icu());
    }

    public boolean isRightToLeft() {
        return icu().isRightToLeft();
    }

    /** The value of HTML's {@code dir}. */
    public String direction() {
        return isRightToLeft() ? "rtl" : "ltr";
    }

    ULocale icu() {
        return new ULocale(this == PERSIAN ? "fa@calendar=persian" : tag);
    }
}
