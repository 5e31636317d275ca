package dev.gangway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Browser;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Load;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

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
                    .containsPattern("all [1-9]")
                    .containsPattern("median [\\d.]+ m?s")
                    .containsPattern("5xx [1-9]")
                    .containsPattern("hits [1-9][\\d.]*%"));
            load.awaitMore();
            browser.screenshot("console-overview");
        }
        Patience.eventually(() -> assertThat(text(".plots")).contains("all 0"));
    }

    @Test
    void routesShowTheNamesOfAnEnvironmentAlone() {
        open("gangway-routes");

        assertThat(row("/cgi-bin").getText()).contains("cgi", "env: TOKEN").doesNotContain("s3cret");
        browser.screenshot("console-routes");
    }

    @Test
    void portholesShowWhatAScriptWroteAsTextAndCanBeRestarted() {
        GANGWAY.get("/").ok();
        GANGWAY.awaitLog("onerror");
        open("gangway-portholes");

        assertThat(text("main")).contains(HarbourSite.HOSTILE + " (secret)", "exited with status 3");
        browser.screenshot("console-portholes");
        row("tides").findElement(By.tagName("button")).click();
        assertThat(find(".notice").getText()).isEqualTo("Restarted tides.");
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
        assertThat(row("tides").getText()).contains("hit");
        assertThat(row("berths").getText()).contains("portlet", "uncached");
        assertThat(row("weather").getText()).contains("failed");
        assertThat(bar("r-main = news").getRect().getWidth()).isGreaterThan(3);
        assertThat(bar("weather").getRect().getX())
                .isGreaterThanOrEqualTo(bar("sidebar").getRect().getX());
        browser.screenshot("console-inspector");
    }

    @Test
    void theInspectorExplainsAUrlThatIsNoPage() {
        open("gangway-inspector");
        find("input[name=url]").sendKeys("assets/<b>é\n");

        awaitNotice("no page route takes /assets/<b>é");
    }

    @Test
    void deploymentsSayWhyAJarWasRefused() {
        open("gangway-deployments");

        assertThat(row("berths-1.2.jar").getText()).contains("live", "berths 1.2.0");
        assertThat(row("<i>charts.jar").getText()).contains("refused", "is not a whole jar");
        browser.screenshot("console-deployments");
    }

    @Test
    void felixsOwnButtonsStopAndStartABundle() {
        open("bundles");
        String buttons = "//tr[contains(., 'dev.gangway.cgi')]//li[@title='%s']";
        browser.driver().findElement(By.xpath(buttons.formatted("Stop"))).click();
        Patience.eventually(() -> assertThat(operator.shell("status")).contains("dev.gangway.cgi is not running"));
        browser.screenshot("console-bundles");

        Patience.eventually(() -> assertThat(browser.driver()
                        .findElement(By.xpath(buttons.formatted("Start")))
                        .isDisplayed())
                .isTrue());
        browser.driver().findElement(By.xpath(buttons.formatted("Start"))).click();
        Patience.eventually(() -> assertThat(operator.shell("status")).containsPattern("health +ok"));
    }

    @Test
    void everyPageOfTheMenuOpensWithoutErrorAndFitsAPhone() {
        GANGWAY.get("/").ok();
        open("gangway");
        List<String> pages = browser.driver().findElements(By.cssSelector("#navmenu ul a")).stream()
                .map(link -> String.valueOf(link.getDomAttribute("href")).substring(Operator.CONSOLE.length()))
                .filter(page -> !page.equals("logout"))
                .toList();
        assertThat(pages).containsAll(HarbourSite.PAGES).contains("bundles", "services");

        browser.asPhone(() -> pages.forEach(page -> {
            open(page);
            assertThat(browser.driver().getTitle()).startsWith("Gangway - ");
            assertThat(browser.pageWidth()).as(page).isEqualTo(375);
            String scrolls =
                    "return [...document.querySelectorAll('.card')].some(card => card.scrollWidth > card.clientWidth)";
            assertThat(browser.driver().executeScript(scrolls)).as(page).isEqualTo(false);
            browser.screenshot("phone-" + page);
        }));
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
