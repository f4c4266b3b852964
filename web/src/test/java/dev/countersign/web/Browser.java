package dev.countersign.web;

import static org.assertj.core.api.Assertions.assertThat;

import com.deque.html.axecore.playwright.AxeBuilder;
import com.microsoft.playwright.Browser.NewContextOptions;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.ColorScheme;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** One person's window in the Chromium that all tests share. It has its own cookies. */
public final class Browser implements AutoCloseable {
    private static final int WIDE = 1280;
    private static final int TALL = 800;
    private static final int NARROW = 320;
    private static final int PHONE_TALL = 640;
    private static final double PATIENCE_MILLIS = 30_000;
    private static com.microsoft.playwright.Browser chromium;

    private final BrowserContext context;
    private final Page page;
    private final List<String> complaints = new ArrayList<>();

    public Browser(URI url) {
        this(url, options -> options);
    }

    /** {@code choices} can set the language, switch JavaScript off, and so on. */
    public Browser(URI url, UnaryOperator<NewContextOptions> choices) {
        context = chromium()
                .newContext(choices.apply(new NewContextOptions()
                        .setBaseURL(url.toString())
                        .setLocale("en-US")
                        .setTimezoneId("UTC")
                        .setViewportSize(WIDE, TALL)));
        context.setDefaultTimeout(PATIENCE_MILLIS);
        page = context.newPage();
        page.onPageError(complaints::add);
        page.onConsoleMessage(message -> {
            if (message.text().contains("Content Security Policy")) {
                complaints.add(message.text());
            }
        });
        page.onResponse(response -> {
            if (response.status() >= 400 && response.url().matches(".*/(assets|webjars)/.*")) {
                complaints.add(response.status() + " for " + response.url());
            }
        });
    }

    /** Becomes {@code name@example.org} through the demo's sign-in page. */
    public Browser signIn(String name) {
        context.clearCookies();
        page.navigate("/sign-in");
        follow(page.locator("button[name=email][value='" + name + "@example.org']"));
        return this;
    }

    public Page page() {
        return page;
    }

    /** Returns the status of the page. */
    public int open(String path) {
        return page.navigate(path).status();
    }

    /** Presses the button whose name contains the words, and waits for the page that follows. */
    public void press(String words) {
        follow(page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(words)));
    }

    /** Clicks, and waits for the page that follows. */
    public void follow(Locator control) {
        page.waitForResponse(
                response -> response.request().isNavigationRequest() && response.status() / 100 != 3, control::click);
        page.waitForLoadState();
    }

    /** What the page's main part shows, without the marks that keep text directions apart. */
    public String text() {
        return page.locator("#content, .bare").innerText().replaceAll("[\\x{2068}\\x{2069}]", "");
    }

    public Browser phone() {
        page.setViewportSize(NARROW, PHONE_TALL);
        return this;
    }

    public Browser wide() {
        page.setViewportSize(WIDE, TALL);
        return this;
    }

    public Browser dark(boolean dark) {
        page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(dark ? ColorScheme.DARK : ColorScheme.LIGHT));
        return this;
    }

    /** Everything that every page owes. It leaves the window wide. */
    public Browser assertSound() {
        assertThat(page.content()).as("missing words on %s", page.url()).doesNotContainPattern("\\?\\?[\\w.]+\\?\\?");
        assertThat(complaints).as("script, asset and CSP errors").isEmpty();
        assertAccessible();
        return assertFitsAPhone();
    }

    public Browser assertAccessible() {
        List<String> violations = new AxeBuilder(page)
                        .setLegacyMode(true)
                        .withTags(List.of("wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"))
                        .analyze()
                        .getViolations()
                        .stream()
                        .flatMap(rule -> rule.getNodes().stream()
                                .map(node -> rule.getId() + " at " + node.getHtml() + ": " + node.getFailureSummary()))
                        .toList();
        assertThat(violations).as("axe on %s", page.url()).isEmpty();
        return this;
    }

    public Browser assertFitsAPhone() {
        phone();
        assertThat(page.evaluate("document.documentElement.scrollWidth"))
                .as("the width of %s on a phone", page.url())
                .isEqualTo(NARROW);
        return wide();
    }

    /** Saves the whole page as {@code target/screenshots/NAME.png}. */
    public Browser screenshot(String name) {
        page.screenshot(new Page.ScreenshotOptions()
                .setFullPage(true)
                .setPath(Path.of("target", "screenshots", name + ".png")));
        return this;
    }

    @Override
    public void close() {
        context.close();
    }

    private static synchronized com.microsoft.playwright.Browser chromium() {
        if (chromium == null) {
            String installed = System.getenv("COUNTERSIGN_TEST_BROWSER");
            boolean given = installed != null && !installed.isBlank();
            Playwright playwright = Playwright.create(new Playwright.CreateOptions()
                    .setEnv(given ? Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1") : Map.of()));
            Runtime.getRuntime().addShutdownHook(new Thread(playwright::close));
            chromium = playwright
                    .chromium()
                    .launch(new BrowserType.LaunchOptions().setExecutablePath(given ? Path.of(installed) : null));
        }
        return chromium;
    }
}
