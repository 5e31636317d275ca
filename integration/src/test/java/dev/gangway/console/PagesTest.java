package dev.gangway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.internal.web.BusyResponse;
import dev.gangway.testing.Axe;
import dev.gangway.testing.Browser;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Load;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The console in Chromium. It leaves a picture of each page in {@code target/screenshots}. */
class PagesTest {
    @RegisterExtension
    static final Gangway GANGWAY = HarbourSite.create();

    private static Browser browser;

    private final Operator operator = new Operator(GANGWAY);

    @BeforeAll
    static void logIn() {
        browser = new Browser();
        Operator operator = new Operator(GANGWAY);
        browser.driver().get(operator.stranger().url("/").replace("://", "://admin:" + operator.password() + "@"));
        assertThat(browser.driver().getTitle()).isEqualTo("Gangway - Overview");
    }

    @AfterAll
    static void close() {
        browser.close();
    }

    @Test
    void theOverviewFollowsTheTrafficWithoutBeingReloaded() {
        open("gangway");
        try (Load load = new Load(() -> GANGWAY.get("/").ok(), () -> GANGWAY.get("/cgi-bin/broken"))) {
            Patience.eventually(() -> assertThat(text(".plots"))
                    .containsPattern("total [1-9]")
                    .containsPattern("median [\\d.]+ m?s")
                    .containsPattern("5xx [1-9]")
                    .containsPattern("hits [1-9][\\d.]*%"));
            load.awaitMore();
            browser.screenshot("console-overview");
        }
        Patience.eventually(() -> assertThat(script("return document.querySelector('.plot .line').getAttribute('d')"))
                .endsWith(" 100.0"));
        assertThat(text(".plots")).as("the legends, once the traffic has ended").containsPattern("total [1-9]");
    }

    @Test
    void routesShowTheNamesOfAnEnvironmentAlone() {
        open("gangway-routes");

        assertThat(row("/cgi-bin").getText()).contains("cgi", "env: TOKEN").doesNotContain("s3cret");
        browser.screenshot("console-routes");
    }

    @Test
    void portholesShowWhatAScriptWroteAsTextAndWhichAreFailing() {
        GANGWAY.get("/").ok();
        GANGWAY.awaitLog("onerror");
        open("gangway-portholes");

        assertThat(text("main")).contains(HarbourSite.HOSTILE + " (secret)", "exited with status 3");
        assertThat(row("weather").getText()).contains("failing");
        assertThat(row("tides").getText()).contains("ok").doesNotContain("failing");
        browser.screenshot("console-portholes");
        row("tides").findElement(By.tagName("button")).click();
        awaitNotice("The porthole tides has no lasting process to restart.");
    }

    @Test
    void theCacheIsPurgedByTagByPortholeAndWhole() {
        String cached = GANGWAY.get("/").ok();
        open("gangway-cache");
        assertThat(row("news").getText()).contains("g-view", "layout/r-main");
        browser.screenshot("console-cache");

        find("input[name=tag]").sendKeys("news\n");
        awaitNotice("Purged the products tagged news.");
        assertThat(GANGWAY.get("/").ok()).isNotEqualTo(cached);
        row("tides").findElement(By.tagName("button")).click();
        awaitNotice("Purged the products of tides.");
        assertThat(text("main table")).contains("news").doesNotContain("tides");
        find("button[name=all]").click();
        awaitNotice("Purged every product.");
        assertThat(text("main")).contains("Nothing is cached.");
        find("input[name=tag]").sendKeys("news\n");
        awaitNotice("Nothing here had the tag news.");
    }

    @Test
    void theCacheIsFilteredAndSortedAndStaysSoAfterAPurge() {
        operator.shell("purge --all; trace \"/?page=1\"; trace \"/?page=2\"");
        open("gangway-cache");
        find("select[name=sort]").sendKeys("Newest");
        find("input[name=filter]").sendKeys("NEWS page\n");

        Patience.eventually(() -> assertThat(text("main table")).doesNotContain("tides"));
        assertThat(text("main table")).containsSubsequence("kv(page)=2", "kv(page)=1");
        row("news").findElement(By.tagName("button")).click();
        awaitNotice("Purged the products of news.");
        assertThat(text("main")).contains("No product matches this filter.");
    }

    @Test
    void missesHaveASampleAndARemedy() {
        GANGWAY.get("/mine?q=<b>&token=t0ps3cret").ok();

        Patience.eventually(() -> assertThat(operator.shell("misses")).contains("porthole mine"));
        open("gangway-misses");
        assertThat(row("/mine").getText())
                .contains("porthole mine", "absent", "/mine?q=<b>&token=#", "ignore-query")
                .doesNotContain("t0ps3cret");
        browser.screenshot("console-misses");
    }

    @Test
    void theInspectorDrawsAWaterfallWithVerdicts() {
        operator.shell("purge --all; trace /");
        open("gangway-inspector");
        find("input[name=url]").sendKeys("?page=2&utm=mail\n");

        assertThat(row("layout").getText()).contains("template");
        assertThat(row("r-main = news").getText()).contains("stored", "withheld:", "utm");
        assertThat(row("tides").getText())
                .contains("hit", "\"g-view; vary=none; last-checked=1h\"", "varies by", "fresh for another 59m");
        assertThat(row("berths").getText()).contains("portlet", "uncached");
        assertThat(row("weather").getText()).contains("failed");
        assertThat(bar("r-main = news").getRect().getWidth()).isGreaterThan(3);
        assertThat(bar("weather").getRect().getX())
                .isGreaterThanOrEqualTo(bar("sidebar").getRect().getX());
        Axe.check(browser);
        browser.screenshot("console-inspector");
        browser.asPhone(() -> {
            assertThat(browser.pageWidth()).isEqualTo(375);
            script("scrollTo(0, 620)");
            browser.screenshot("phone-waterfall");
        });
    }

    @Test
    void theInspectorExplainsAUrlThatIsNoPageAndKeepsItsFields() {
        open("gangway-inspector");
        find("input[name=user]").sendKeys("ann");
        find("textarea[name=headers]").sendKeys("Accept-Language: fr");
        find("input[name=url]").sendKeys("assets/<b>é\n");

        awaitNotice("no page route takes /assets/<b>é");
        assertThat(script("return [...new FormData(document.forms[0]).values()].join('|')"))
                .isEqualTo("/assets/<b>é|ann|||Accept-Language: fr|");
        Axe.check(browser);
    }

    @Test
    void deploymentsSayWhyAJarWasRefused() {
        open("gangway-deployments");

        assertThat(row("berths-1.2.jar").getText()).contains("live", "berths 1.2.0");
        assertThat(row("<i>charts.jar").getText()).contains("refused", "is not a whole jar");
        browser.screenshot("console-deployments");
    }

    @Test
    void theKeyboardStopsABundleAfterAQuestionAndStartsIt() {
        open("bundles");
        find("[aria-label='Stop dev.gangway.cgi']").sendKeys(Keys.ENTER);
        browser.driver().switchTo().alert().dismiss();
        assertThat(operator.shell("status")).containsPattern("health +ok");

        press(" ");
        assertThat(browser.driver().switchTo().alert().getText()).isEqualTo("Stop dev.gangway.cgi?");
        browser.driver().switchTo().alert().accept();
        Patience.eventually(() ->
                assertThat(script("return document.activeElement.ariaLabel")).isEqualTo("Start dev.gangway.cgi"));
        assertThat(operator.shell("status")).contains("dev.gangway.cgi is not running");
        press(Keys.ENTER);
        Patience.eventually(() -> assertThat(operator.shell("status")).containsPattern("health +ok"));
        assertThat(find("[aria-label='Uninstall dev.gangway.pgi']").isDisplayed())
                .isFalse();
        assertThat(find("[aria-label='Stop dev.gangway.core']").isDisplayed()).isFalse();
    }

    @Test
    void updatingABundleFromItsLocationUpdatesIt() {
        open("bundles");
        WebElement update = find("[aria-label='Update dev.gangway.gopher']");
        String id = update.findElement(By.xpath("ancestor::tr/td[1]")).getText();
        String modified = "((${.context} bundle " + id + ") lastmodified) tostring";
        String before = operator.shell(modified);
        update.sendKeys(Keys.ENTER);
        find("#updateDialog ~ .ui-dialog-buttonpane button").click();

        Patience.eventually(() -> assertThat(operator.shell(modified)).isNotEqualTo(before));
    }

    @Test
    void aBundlesDetailsAreReadable() {
        open("bundles");
        find("[aria-label='Show Details dev.gangway.pgi']").sendKeys(Keys.ENTER);

        Patience.eventually(() -> assertThat(text("[id^=pluginInlineDetails]"))
                .containsPattern("Symbolic Name\\s+dev.gangway.pgi\n")
                .contains("/bundles/dev.gangway.pgi.jar")
                .doesNotContain("\\"));
        browser.screenshot("console-bundle");
    }

    @Test
    void theMenuIsUsedByKeyboard() {
        open("gangway-routes");
        press(Keys.TAB, Keys.TAB, Keys.ENTER, Keys.TAB);
        assertThat(script("return document.activeElement.text")).isEqualTo("Cache");
        browser.screenshot("console-menu");
        press(Keys.ESCAPE, Keys.TAB, Keys.ENTER, Keys.TAB, Keys.ENTER);

        Patience.eventually(() -> assertThat(browser.driver().getTitle()).isEqualTo("Gangway - Bundles"));
    }

    @Test
    void everyPageOfTheMenuOpensWithoutErrorIsAccessibleAndFitsAPhone() {
        GANGWAY.get("/").ok();
        open("gangway");
        List<String> pages = browser.driver().findElements(By.cssSelector("#menu details a")).stream()
                .map(link -> String.valueOf(link.getDomAttribute("href")).substring(Operator.CONSOLE.length()))
                .toList();
        assertThat(pages).containsAll(HarbourSite.PAGES).contains("bundles", "services");

        List<String> violations = new ArrayList<>();
        for (String page : pages) {
            open(page);
            assertThat(browser.driver().getTitle()).startsWith("Gangway - ");
            // The Overview must not be drawn again under axe-core, and it stands still while some text is selected.
            script("getSelection().selectAllChildren(document.querySelector('h1'))");
            Axe.violations(browser).forEach(violation -> violations.add(page + ": " + violation));
            script("getSelection().empty()");
            browser.screenshot("wide-" + page);
            browser.asPhone(() -> {
                assertThat(browser.pageWidth()).as(page).isEqualTo(375);
                String scrolls =
                        "return [...document.querySelectorAll('.card')].some(card => card.scrollWidth > card.clientWidth)";
                assertThat(script(scrolls)).as(page).isEqualTo("false");
                browser.screenshot("phone-" + page);
            });
        }
        assertThat(violations).isEmpty();
    }

    /** The page exists to load again by itself, which is the one rule that it breaks. */
    @Test
    void theOverloadPageIsAccessibleButForItsRefresh() {
        GANGWAY.with("assets/busy.html", BusyResponse.PAGE);
        Map<String, Object> holding = browser.driver()
                .executeCdpCommand(
                        "Page.addScriptToEvaluateOnNewDocument",
                        Map.of("source", "navigation.onnavigate = event => event.preventDefault()"));
        browser.driver().get(GANGWAY.client().url("/assets/busy.html"));
        browser.driver().executeCdpCommand("Page.removeScriptToEvaluateOnNewDocument", holding);

        assertThat(Axe.violations(browser)).singleElement().asString().startsWith("meta-refresh ");
    }

    /** An error is plain text, so it cannot have the title, the language and the landmarks that axe-core asks of HTML. */
    @Test
    void anErrorPageBreaksOnlyTheRulesThatPlainTextMust() {
        browser.driver().get(GANGWAY.client().url("/assets/absent"));

        assertThat(text("body")).isEqualTo("404 Not Found\n");
        assertThat(Axe.violations(browser).stream().map(violation -> violation.split(" ", 2)[0]))
                .isSubsetOf("document-title", "html-has-lang", "landmark-one-main", "page-has-heading-one", "region");
    }

    @Test
    void aPageOfTheSiteCannotUseTheOperatorsLogin() {
        String console = operator.stranger().url(Operator.CONSOLE + "gangway-cache");
        GANGWAY.with(
                "assets/lure.html", "<form method=post action='" + console + "'><button name=all value=1>Go</form>");
        browser.driver().get(GANGWAY.client().url("/assets/lure.html"));
        find("button").click();

        assertThat(find("pre").getText()).contains("this request comes from another site");
    }

    /** Opens a page, and sees that all it asks for comes from the daemon and is there. */
    private void open(String page) {
        browser.driver().get(operator.stranger().url(Operator.CONSOLE + page));
        List<?> fetched = (List<?>) browser.driver()
                .executeScript(
                        "return performance.getEntriesByType('resource').map(r => r.responseStatus + ' ' + r.name)");
        assertThat(fetched).isNotEmpty().allSatisfy(resource -> assertThat(resource.toString())
                .startsWith("200 " + operator.stranger().url("/")));
    }

    private static void press(CharSequence... keys) {
        new Actions(browser.driver()).sendKeys(keys).perform();
    }

    private static String script(String source) {
        return String.valueOf(browser.driver().executeScript(source));
    }

    private static WebElement find(String selector) {
        return browser.driver().findElement(By.cssSelector(selector));
    }

    /** Read in one step, since the page may be drawn again at any moment. */
    private static String text(String selector) {
        return String.valueOf(
                browser.driver().executeScript("return document.querySelector(arguments[0])?.innerText", selector));
    }

    private static void awaitNotice(String notice) {
        Patience.eventually(() -> assertThat(text(".notice")).isEqualTo(notice));
    }

    private static WebElement row(String first) {
        return browser.driver().findElement(By.xpath("//main//tr[td[1] = '" + first + "']"));
    }

    private static WebElement bar(String first) {
        return row(first).findElement(By.className("bar"));
    }
}
