package dev.countersign.domain.policy;

/** The permissions that are not actions, and how lists of permissions are matched. */
public final class Permissions {
    public static final String NOTE = "note";
    public static final String AUDIT_VIEW = "audit.view";
    public static final String AUDIT_ALL = "audit.all";
    public static final String OVERRIDE = "override";

    /** A token's scope, not a permission: no wildcard includes it. */
    public static final String VOTE = "vote";

    private Permissions() {}

    public static String view(String resource) {
        return "view." + resource;
    }

    /** A pattern is a name, {@code prefix.*} or {@code *}. */
    public static boolean matches(String pattern, String permission) {
        return isWildcard(pattern)
                ? permission.startsWith(pattern.substring(0, pattern.length() - 1))
                : pattern.equals(permission);
    }

    public static boolean isWildcard(String pattern) {
        return pattern.equals("*") || pattern.endsWith(".*");
    }
}
