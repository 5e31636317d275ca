package dev.gangway.site;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Axe;
import dev.gangway.testing.Browser;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.JavascriptExecutor;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;

/** A newcomer's walk through {@code gangway demo} and the site of {@code gangway init}, in a browser. */
class DemoTest {
    private static final Gangway DEMO = new Gangway("");
    private static Browser browser;
    private static WebDriver page;

    @BeforeAll
    static void start() {
        DEMO.start(Server.gangwayCommand("demo", "--any-ports"));
        eventually(() -> assertThat(DEMO.server().out()).contains(DEMO.client().url("/")));
        browser = new Browser();
        page = browser.driver();
        open("/");
        browser.screenshot("demo");
    }

    @AfterAll
    static void stop() {
        try (DEMO) {
            browser.close();
        }
    }

    @BeforeEach
    void comeAsAStranger() {
        browser.driver().executeCdpCommand("Network.clearBrowserCookies", Map.of());
    }

    @AfterEach
    void nothingHasComplained() {
        assertThat(DEMO.log()).doesNotContain("WARN", "ERROR", "stderr");
    }

    @Test
    void everyPartOfThePortalWorks() {
        open("/");
        assertThat(page.getTitle()).isEqualTo("Port Gangway");
        assertThat(page.findElements(By.cssSelector(".news li"))).hasSize(3);

        logIn("Skipper <Ö>");
        assertThat(find("#account").getText()).contains("Ahoy, Skipper <Ö>.");

        assertThat(DEMO.get("/office").status()).isEqualTo(403);
        click("a[href='/office']");
        assertThat(find("main").getText()).startsWith("Staff only").doesNotContain("lighthouse");
        click("main a");

        click("a[href='/berths']");
        find("li + li input").sendKeys("<Albatross>");
        click("li + li button");
        assertThat(find(".wares").getText()).containsSubsequence("North", "Free", "South", "<Albatross>");
        find("main input").sendKeys("Petrel");
        String reading = gauge();
        eventually(() -> assertThat(gauge()).startsWith("TIDE GAUGE").isNotEqualTo(reading));
        assertThat(find("main input").getDomProperty("value"))
                .as("what was typed before the refresh")
                .isEqualTo("Petrel");
        assertThat(page.findElements(By.cssSelector("header, #gauge"))).hasSize(2);
        browser.screenshot("demo-berths");

        click("nav a[href='/news']");
        find("main input").sendKeys("<b>Fog</b> & drizzle");
        click("#post");
        assertThat(find(".news li").getText()).endsWith("<b>Fog</b> & drizzle");
        assertThat(DEMO.get("/").ok()).contains("&lt;b&gt;Fog").doesNotContain("Skipper");

        click("nav a[href='/shop']");
        click("button[value=Rope]");
        click("button[value=Rope]");
        assertThat(find("#basket").getText()).contains("2 × Rope");

        String day = find("body").getCssValue("background-color");
        click("#skin");
        assertThat(find("body").getCssValue("background-color")).isNotEqualTo(day);
        browser.screenshot("demo-night");

        click("nav a[href='/notices']");
        assertThat(page.getTitle()).isEqualTo("Notices to mariners");
        assertThat(find("main").getText()).contains("4 knots & leave no wash");

        click("nav a[href='/registry']");
        assertThat(search("FRÉG")).contains("Frégate").doesNotContain("Albatross");
        assertThat(search("storm petrel ")).contains("Storm Petrel").doesNotContain("Albatross");
        assertThat(search("\"><b>Ω&amp;")).contains("No ship has that name.");
        assertThat(find("main input").getDomProperty("value")).isEqualTo("\"><b>Ω&amp;");
        assertThat(find("table").getCssValue("border-top-style")).isEqualTo("double");

        click("#account button");
        assertThat(find("aside").getText()).contains("Nothing yet").doesNotContain("Skipper");

        open("/office");
        find("#account label").click();
        logIn("Ann");
        assertThat(find("main").getText()).contains("under the mat, Ann.", "Your groups: staff.");

        click("a.brand");
        click("a[href='/soundings']");
        assertThat(find(".sounding + .sounding").getText()).startsWith("Outer roads");
        checkOnAPhone("demo-soundings");
        assertThat(page.getTitle()).isEqualTo("Soundings");

        Reply almanac = DEMO.get("/almanac.csv");
        assertThat(almanac.header("Content-Disposition")).contains("almanac.csv");
        assertThat(almanac.ok().lines()).hasSizeGreaterThan(7000).first().isEqualTo("high water (UTC),height (m)");
        assertThat(DEMO.get("/nowhere").status()).isEqualTo(404);
    }

    @Test
    void nothingOfAUserIsLeftAfterLoggingOut() {
        open("/shop");
        logIn("Ann");
        click("button[value=Rope]");
        click("nav a[href='/news']");
        click("#account button");
        for (int step = 0; step < 2; step++) {
            page.navigate().back();
            assertThat(find("aside").getText()).contains("Nothing yet").doesNotContain("Ann");
        }
        assertThat(page.getTitle()).isEqualTo("The chandlery");
    }

    @Test
    void aStaleLoginFormGivesTheNewUserAnEmptyBasket() {
        open("/shop");
        postFromAnotherTab("/?_pgi_front=account", "name=Ann");
        postFromAnotherTab("/shop?_pgi_front=basket", "add=Rope");
        logIn("Bob");
        assertThat(find("aside").getText()).contains("Ahoy, Bob.", "Nothing yet");
    }

    @Test
    void theLayoutsFormsLeadBackToAnyPage() {
        for (String target : List.of("/nowhere", "/registry?ship=Storm+Petrel")) {
            open(target);
            logIn("Ann");
            assertThat(find("#account").getText()).contains("Ahoy, Ann.");
            click("#skin");
            assertThat(find("#skin").getText()).isEqualTo("Day");
            click("#account button");
            assertThat(find("#account button").getText()).isEqualTo("Log in");
            assertThat(page.getCurrentUrl()).isEqualTo(DEMO.client().url(target));
        }
    }

    @Test
    void aRefusedFormSaysWhyAndALinkChangesNothing() {
        open("/berths");
        find("li + li input").sendKeys(" ");
        click("li + li button");
        assertThat(find("li + li [role=alert]").getText()).startsWith("Give a name");
        logIn(" ");
        assertThat(find("#account [role=alert]").getText()).startsWith("Give a name");
        logIn("Ann");

        postFromAnotherTab("/shop?_pgi_front=basket", "add=Rope");
        open("/shop?_pgi_front=basket&empty=1");
        assertThat(find("#basket").getText()).contains("1 × Rope");

        open("/news");
        find("main input").sendKeys(" ");
        click("#post");
        assertThat(find("main [role=alert]").getText()).startsWith("Give a headline");
        postFromAnotherTab("/?_pgi_front=account", "leave=1");
        find("main input").clear();
        find("main input").sendKeys("<i>Gale</i>");
        click("#post");
        assertThat(find("main [role=alert]").getText()).contains("not logged in", "<i>Gale</i>");
        assertThat(find(".news").getText()).doesNotContain("Gale");
        checkOnAPhone("demo-refused");
    }

    @Test
    void everyPageIsAccessibleAndFitsAPhoneWithTheLongestTexts() {
        open("/");
        Axe.check(browser);
        postFromAnotherTab("/?_pgi_front=account", "staff=1&name=" + "W".repeat(40));
        postFromAnotherTab("/news?_pgi_front=news", "headline=https://example.org/" + "w".repeat(100));
        postFromAnotherTab("/shop?_pgi_front=basket", "add=Rope");
        open("/berths");
        find("main input").sendKeys("W".repeat(40));
        click("main button");
        for (String name : List.of("news", "shop", "notices", "registry", "berths", "office", "closed", "nowhere")) {
            open("/" + name);
            checkOnAPhone("demo-" + name);
        }
        click("#skin");
        open("/");
        checkOnAPhone("demo-night");
    }

    @Test
    void theStarterSiteIsAccessibleAndFitsAPhone() {
        try (Gangway starter = new Gangway("")) {
            Run.of("rm", starter.site().resolve("gangway.toml").toString()).succeeds();
            Run.gangway("init", starter.site().path()).succeeds();
            starter.with("gangway.toml", starter.site().read("gangway.toml").replaceAll(":(8080|9000)", ":0"))
                    .start();
            for (String name : List.of("", "nowhere")) {
                page.get(starter.client().url("/" + name));
                checkOnAPhone("starter-" + name);
            }
        }
    }

    private static void checkOnAPhone(String picture) {
        browser.asPhone(() -> {
            browser.screenshot(picture + "-phone");
            assertThat(browser.pageWidth()).as(page.getCurrentUrl()).isEqualTo(375);
            Axe.check(browser);
        });
    }

    private static void open(String target) {
        page.get(DEMO.client().url(target));
    }

    private void logIn(String name) {
        find("#account input").sendKeys(name);
        click("#account button");
    }

    private String search(String ship) {
        find("main input").clear();
        find("main input").sendKeys(ship);
        click("#search");
        return find("table").getText();
    }

    /** Sends a form with the browser's cookies, and leaves the page as it is. */
    private void postFromAnotherTab(String target, String form) {
        String post =
                "return fetch(arguments[0], { method: 'POST', body: new URLSearchParams(arguments[1]) }).then(r => r.redirected)";
        assertThat(browser.driver().executeScript(post, target, form)).isEqualTo(true);
    }

    /** It is read in one step, since it may be replaced at any moment. */
    private String gauge() {
        return String.valueOf(
                ((JavascriptExecutor) page).executeScript("return document.querySelector('#gauge').innerText"));
    }

    private WebElement find(String selector) {
        return page.findElement(By.cssSelector(selector));
    }

    /** Clicks, and waits for the next page. */
    private void click(String selector) {
        WebElement before = find("html");
        find(selector).click();
        eventually(() -> assertThat(find("html")).isNotEqualTo(before));
        find("footer");
    }
}
