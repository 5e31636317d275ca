package dev.gangway.site;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Browser;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Server;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.JavascriptExecutor;
import org.openqa.selenium.WebDriver;
import org.openqa.selenium.WebElement;

/** A newcomer's walk through {@code gangway demo}, in a browser. */
class DemoTest {
    private WebDriver page;

    @Test
    void everyPartOfThePortalWorks() {
        try (Gangway demo = new Gangway("").start(Server.gangwayCommand("demo", "--any-ports"));
                Browser browser = new Browser()) {
            page = browser.driver();
            String home = demo.client().url("/");
            eventually(() -> assertThat(demo.server().out()).contains(home));
            page.get(home);
            assertThat(page.getTitle()).isEqualTo("Port Gangway");
            assertThat(page.findElements(By.cssSelector(".news li"))).hasSize(3);
            browser.screenshot("demo");

            find("#account input").sendKeys("Skipper <Ö>");
            click("#account button");
            assertThat(find("#account").getText()).contains("Ahoy, Skipper <Ö>.");

            assertThat(demo.get("/office").status()).isEqualTo(403);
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
            assertThat(demo.get("/").ok()).contains("&lt;b&gt;Fog").doesNotContain("Skipper");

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
            find("main input").sendKeys("gate");
            click("#search");
            assertThat(find("table").getText()).contains("Frégate").doesNotContain("Albatross");
            assertThat(find("table").getCssValue("border-top-style")).isEqualTo("double");

            browser.asPhone(() -> List.of("", "news", "shop", "notices", "registry", "berths")
                    .forEach(name -> {
                        page.get(home + name);
                        assertThat(browser.pageWidth()).as("/" + name).isEqualTo(375);
                    }));

            click("#account button");
            assertThat(find("aside").getText()).contains("Nothing yet").doesNotContain("Skipper");

            find("#account input").sendKeys("Ann");
            find("#account label").click();
            click("#account button");
            click("a[href='/office']");
            assertThat(find("main").getText()).contains("under the mat, Ann.", "Your groups: staff.");

            click("a.brand");
            click("a[href='/soundings']");
            assertThat(find(".sounding + .sounding").getText()).startsWith("Outer roads");
            assertThat(page.getTitle()).isEqualTo("Soundings");

            Reply almanac = demo.get("/almanac.csv");
            assertThat(almanac.header("Content-Disposition")).contains("almanac.csv");
            assertThat(almanac.ok().lines()).hasSizeGreaterThan(7000).first().isEqualTo("high water (UTC),height (m)");
            assertThat(demo.get("/nowhere").status()).isEqualTo(404);
            assertThat(demo.log()).doesNotContain("WARN", "ERROR", "stderr");
        }
    }

    /** It is read in one step, since it may be replaced at any moment. */
    private String gauge() {
        return String.valueOf(
                ((JavascriptExecutor) page).executeScript("return document.querySelector('#gauge').innerText"));
    }

    private WebElement find(String selector) {
        return page.findElement(By.cssSelector(selector));
    }

    /** Clicks, and waits for the next page.  */
    private void click(String selector) {
        WebElement before = find("html");
        find(selector).click();
        eventually(() -> assertThat(find("html")).isNotEqualTo(before));
        find("footer");
    }
}
