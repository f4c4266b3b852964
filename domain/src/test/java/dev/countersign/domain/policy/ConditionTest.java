package dev.countersign.domain.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConditionTest {
    private static final Map<String, Object> VALUES = Map.of(
            "input.amount",
            new BigDecimal("0.10"),
            "row.credit",
            new BigDecimal("5.30"),
            "row.id",
            new BigDecimal("9007199254740993"),
            "row.name",
            "Ada",
            "row.Order Total",
            3,
            "row.since",
            Instant.parse("2026-01-02T00:00:00Z"),
            "total.amount",
            new BigDecimal("1000.000000000000000001"),
            "count",
            7,
            "hour.total.amount",
            new BigDecimal("2000"),
            "requester.roles",
            List.of("support", "finance"));

    private static boolean holds(String source) {
        return new Condition(source).holds(reference -> VALUES.get(reference.toString()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "total.amount > 1000",
                "hour.total.amount == 2000.0",
                "input.amount + 0.2 == 0.3",
                "row.credit - 5 == input.amount * 3",
                "row.credit - 5 >= input.amount",
                "count / 2 == 3.5",
                "count % 2 == 1",
                "-input.amount < 0",
                "1 + 1.5 == 2.5",
                "row.id == 9007199254740993 && row.id != 9007199254740992",
                "input.amount in [0.1, 2]",
                "int(row.credit) == 5 && double(count) == 7 && string(row.credit) == '5.30'"
            })
    void wholeAndDecimalNumbersMixExactly(String source) {
        assertThat(holds(source)).isTrue();
        assertThat(holds("!(" + source + ")")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "row.deleted_at == null",
                "row.since != null",
                "!has(input.note) && has(input.amount)",
                "input.note == null || input.note > 3",
                "row.since > timestamp('2026-01-01T00:00:00Z')",
                "row.since - duration('24h') == timestamp('2026-01-01T00:00:00Z')",
                "row.since.getFullYear() == 2026",
                "'finance' in requester.roles",
                "requester.roles == ['support', 'finance']",
                "requester.roles.exists(r, r.startsWith('fin'))",
                "requester.roles.exists_one(r, r == 'support')",
                "requester.roles.filter(r, r != 'support').size() == 1",
                "row.name.matches('^A') && size(row.name + '!') == 4",
                "row.`Order Total` == 3",
                "(count > 5 ? input.amount : 1) < 1",
                "{'Ada': 0.1}[row.name] == input.amount"
            })
    void nullsTimesTextAndListsBehaveAsInCel(String source) {
        assertThat(holds(source)).isTrue();
        assertThat(holds("!(" + source + ")")).isFalse();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "row.deleted_at > 3; it compares null with a number",
                "count == '7'; it compares a number with text",
                "count / 0 > 1; it divides by zero",
                "row.name; it gives neither true nor false",
                "row.name * 2 > 1; it calculates with text",
                "1e300 * 1e300 * 1e300 * 1e300 > count; a number has too many digits"
            })
    void anExpressionThatMakesNoSenseFailsWithTheReason(String source, String reason) {
        assertThatThrownBy(() -> holds(source))
                .isInstanceOf(Condition.Failure.class)
                .hasMessage(reason);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "row['credit'] > 1",
                "size(row) > 1",
                "[row].exists(r, r.credit > 1)",
                "'credit' in row",
                ".row.credit > 1",
                "hour.cuont > 1",
                "hour.total > 1",
                "cuont > 1",
                "count >",
                "count + 1",
                "'yes'",
                "[1].exists(row, row > 0)",
                "row.a.b == 1",
                "nope(1)",
                "row.name.matches('(')",
                "row.name.matches('((a{1000}){1000}){1000}')"
            })
    void whatCannotBeCheckedDoesNotCompile(String source) {
        assertThatThrownBy(() -> new Condition(source)).isInstanceOf(Condition.Failure.class);
    }

    @Test
    void loopsAreBounded() {
        String loop = "[0,1,2,3,4,5,6,7,8,9].all(x, ";
        assertThatThrownBy(() -> holds(loop.repeat(9) + "true" + ")".repeat(9))).hasMessageContaining("budget");
    }

    @Test
    void itKnowsEveryColumnThatItReads() {
        assertThat(new Condition("row.a > 1 || has(row.b) || [row.c].exists(x, x == row.d + input.e)").columns())
                .containsExactly("a", "b", "c", "d");
    }

    @Test
    void twoAreEqualWhenTheirTextIs() {
        assertThat(new Condition("count > 1"))
                .isEqualTo(new Condition("count > 1"))
                .hasSameHashCodeAs(new Condition("count > 1"))
                .isNotEqualTo(new Condition("count>1"));
    }
}
