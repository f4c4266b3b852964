package dev.countersign.cli.release;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.Browser.NewContextOptions;
import com.microsoft.playwright.BrowserContext;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;

/** A window with cookies of its own, in the Chromium that all tests share. */
final class Window implements AutoCloseable {
    private static final double PATIENCE_MILLIS = 90_000;
    private static Browser chromium;

    private final BrowserContext context;
    private final Page page;

    Window(URI url) {
        this(url, new NewContextOptions().setLocale("en-US"));
    }

    Window(URI url, NewContextOptions options) {
        context = chromium().newContext(options.setBaseURL(url.toString()).setTimezoneId("UTC"));
        context.setDefaultTimeout(PATIENCE_MILLIS);
        page = context.newPage();
    }

    Page page() {
        return page;
    }

    /** Becomes {@code name@example.org}, as a demo lets anyone, and is left in their inbox. */
    Window become(String name) {
        context.clearCookies();
        page.navigate("/sign-in");
        return follow(page.locator("button[name=email][value='" + name + "@example.org']"));
    }

    Window open(String address) {
        page.navigate(address);
        return this;
    }

    /** Follows the first link whose name contains the words. */
    Window link(String words) {
        return follow(page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(words))
                .first());
    }

    /** Presses the button whose name contains the words. */
    Window press(String words) {
        return follow(page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(words)));
    }

    Window unfold(String words) {
        page.locator("summary", new Page.LocatorOptions().setHasText(words)).click();
        return this;
    }

    Window fill(String name, String text) {
        page.locator("[name='" + name + "']:visible").first().fill(text);
        return this;
    }

    /** Opens an action's form, for the rows with these keys. */
    Window choose(String title, String keys) {
        return link("New request").link(title).unfold("Paste keys").fill("keys", keys);
    }

    /** Finishes the form, and is left on the page that previews it. */
    Window check(String reason) {
        return fill("reason", reason).press("Check the request");
    }

    /** Returns the new request's ID. */
    String send() {
        press("Send").shows("Your request has been sent.");
        return URI.create(page.url()).getPath().replace("/requests/", "");
    }

    /** Finds a request in the inbox, and approves it. */
    Window approve(String id) {
        open("/").follow(page.locator("a[href='/requests/" + id + "']"));
        return press("Approve").shows("Your approval is recorded.");
    }

    /** Waits without reloading, since pages keep themselves up to date. */
    Window shows(String... texts) {
        for (String text : texts) {
            assertThat(page.locator("body")).containsText(text);
        }
        return this;
    }

    Window awaitState(String words) {
        assertThat(page.locator("#head .badge.dot")).hasText(words);
        return this;
    }

    Window follow(Locator control) {
        page.waitForResponse(
                response -> response.request().isNavigationRequest() && response.status() / 100 != 3, control::click);
        page.waitForLoadState();
        return this;
    }

    @Override
    public void close() {
        context.close();
    }

    private static synchronized Browser chromium() {
        if (chromium == null) {
            Playwright playwright = Playwright.create(
                    new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
            Runtime.getRuntime().addShutdownHook(new Thread(playwright::close));
            PlaywrightAssertions.setDefaultAssertionTimeout(PATIENCE_MILLIS);
            Path installed = Path.of(System.getenv().getOrDefault("COUNTERSIGN_TEST_BROWSER", "/usr/bin/chromium"));
            chromium = playwright.chromium().launch(new BrowserType.LaunchOptions().setExecutablePath(installed));
        }
        return chromium;
    }
}
