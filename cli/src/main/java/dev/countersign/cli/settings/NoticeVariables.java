package dev.countersign.cli.settings;

import dev.countersign.activities.notice.NoticeSettings;
import dev.countersign.cli.Failure;
import java.util.Map;

/** Reads where notices go. */
public final class NoticeVariables {
    private NoticeVariables() {}

    public static NoticeSettings read(Map<String, String> environment, HttpSettings http, boolean demo) {
        try {
            return NoticeSettings.from(environment, http.publicUrl(), demo);
        } catch (IllegalArgumentException malformed) {
            throw Failure.usage(String.valueOf(malformed.getMessage()));
        }
    }
}
