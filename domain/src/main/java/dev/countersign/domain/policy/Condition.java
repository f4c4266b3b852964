package dev.countersign.domain.policy;

/** A compiled {@code when} or {@code only_if}. Two are equal when their text is. */
public record Condition(String source) {}
