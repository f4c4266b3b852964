package dev.countersign.web.signin;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.view.RedirectView;

/** A page of this site to go on to. Whatever a link asks for, it is never another site. */
public final class Destination {
    public static final Destination HOME = new Destination("/");

    /** Browsers read {@code //host} and {@code /\host} as another site, and drop tabs and line breaks first. */
    private static final Pattern LOCAL = Pattern.compile("/(?!/)[!-~&&[^\\\\]]{0,2000}");

    private final String path;

    private Destination(String path) {
        this.path = path;
    }

    public static Destination of(@Nullable String path) {
        return path != null && LOCAL.matcher(path).matches() ? new Destination(path) : HOME;
    }

    /** The path and query of a whole address. */
    static Destination within(@Nullable String address) {
        try {
            URI uri = new URI(address == null ? "/" : address);
            return of(uri.getRawPath() + (uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery()));
        } catch (URISyntaxException unreadable) {
            return HOME;
        }
    }

    public String path() {
        return path;
    }

    public ModelAndView redirect() {
        RedirectView view = new RedirectView(path);
        view.setStatusCode(HttpStatus.SEE_OTHER);
        view.setExpandUriTemplateVariables(false);
        view.setExposeModelAttributes(false);
        return new ModelAndView(view);
    }
}
