package dev.countersign.domain.refusal;

/**
 * One thing wrong with a policy or an admins file.
 *
 * @param line counted from 1; 0 when no one line is at fault
 * @param message what is wrong, and the likely fix
 */
public record FileError(int line, String message) {
    @Override
    public String toString() {
        return line == 0 ? message : "line " + line + ": " + message;
    }
}
