package dev.countersign.web.ask;

import dev.countersign.domain.refusal.InputError;
import dev.countersign.domain.refusal.Refusal;
import dev.countersign.domain.watch.Layer;
import dev.countersign.web.language.Formats;
import dev.countersign.web.shell.Problems;
import java.util.Locale;

/** Puts each part of a refusal beside the field that caused it. */
final class FormProblems {
    private static final String REASON = "reason";

    private FormProblems() {}

    static Problems of(Refusal refusal, Asking asking, Formats formats) {
        if (refusal instanceof Refusal.InvalidInput invalid) {
            return new Problems(invalid.errors().stream()
                    .map(error -> problem(error, asking, formats))
                    .distinct()
                    .toList());
        }
        if (refusal instanceof Refusal.InvalidPolicy) {
            return new Problems(Problems.of(refusal, formats).all().stream()
                    .map(problem -> new Problems.Problem(Control.id("yaml"), problem.message()))
                    .toList());
        }
        String sentence = formats.refusal(refusal);
        return Layer.denying(refusal)
                .map(layer -> formats.text("layer." + layer.name().toLowerCase(Locale.ROOT)))
                .map(layer -> Problems.of(null, formats.text("problems.named", layer, sentence)))
                .orElseGet(() -> Problems.of(refusal instanceof Refusal.TooLong ? REASON : null, sentence));
    }

    private static Problems.Problem problem(InputError error, Asking asking, Formats formats) {
        String sentence = formats.error(error);
        if (error.item() == null && error.field().equals(REASON)) {
            return new Problems.Problem(
                    REASON, error.fault().equals("text_needed") ? formats.text("ask.reason.needed") : sentence);
        }
        boolean isInput =
                error.item() != null && asking.subject().inputs(asking.action()).containsKey(error.field());
        String named = isInput
                ? formats.text("problems.named", Control.label(asking.action(), error.field(), formats), sentence)
                : sentence;
        if (asking.byFile()) {
            return new Problems.Problem(Form.FILE, named);
        }
        if (isInput) {
            return new Problems.Problem(Control.id(error.field()), sentence, named);
        }
        return new Problems.Problem(
                asking.subject() == Subject.FIXED ? null : Form.KEY,
                error.fault().equals("items_needed") ? formats.text("ask.key.needed") : sentence);
    }
}
