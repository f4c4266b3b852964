package dev.countersign.web.api;

import jakarta.servlet.http.HttpServletRequest;

/** Where the API is. */
public final class Api {
    public static final String V1 = "/api/v1";
    public static final String DESCRIPTION = V1 + "/openapi.json";

    private Api() {}

    public static boolean covers(HttpServletRequest request) {
        return (path(request) + "/").startsWith("/api/");
    }

    /** As it was sent, still percent-encoded. */
    public static String path(HttpServletRequest request) {
        return request.getRequestURI().substring(request.getContextPath().length());
    }
}
