package dev.gangway.applications;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.PhpFpm;
import dev.gangway.testing.Reply;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One recipe of the manual's page on applications at work: nginx with the printed text, Gangway and php-fpm. */
final class RecipeSite implements AutoCloseable {
    static final Manual MANUAL = new Manual("guides/applications.md");

    /** Whatever an application's own settings say, PHP can neither send mail nor open a URL as a file. */
    private static final String OFFLINE =
            "php_admin_value[sendmail_path] = /bin/true\nphp_admin_flag[allow_url_fopen] = off\n";

    final PhpFpm php;
    final Gangway gangway;
    final Nginx nginx;

    private final String settings;
    private int strangers;

    /** Starts the recipe under {@code heading}, with the test's {@code own} folder in place of the recipe's {@code folder}. */
    RecipeSite(String heading, String folder, Path own, String pool) {
        String recipe = MANUAL.block(heading, "toml");
        assertThat(recipe.lines()).hasSizeLessThanOrEqualTo(20);
        php = new PhpFpm(OFFLINE + pool);
        settings = recipe.replace("unix:/run/php/php-fpm.sock", php.address())
                .replaceAll("127\\.0\\.0\\.1:\\d+", "127.0.0.1:0")
                .replace(folder, own.toString());
        gangway = new Gangway(settings);
        try {
            nginx = Nginx.inFrontOf(gangway.start());
        } catch (RuntimeException | AssertionError e) {
            try (php;
                    gangway) {
                throw e;
            }
        }
    }

    String url(String target) {
        return nginx.client().url(target);
    }

    /** A GET by a visitor whose only cookies are analytics cookies that nobody else has. */
    Reply asStranger(String target) {
        strangers++;
        return nginx.get(target, "Cookie: _ga=GA1." + strangers + "; _fbp=fb." + strangers);
    }

    /** Asserts that strangers share one copy of a page, and returns it. */
    String shared(String target) {
        String first = asStranger(target).ok();
        Reply second = asStranger(target);
        assertThat(second.header("Cache-Status")).as("%s", second).startsWith("gangway; hit");
        assertThat(second.ok()).isEqualTo(first);
        return first;
    }

    /** Runs {@code check} with an empty cache, on a site whose operator has forgotten these of the recipe's cookies. */
    void without(List<String> cookies, Runnable check) {
        String forgetful = settings;
        for (String cookie : cookies) {
            assertThat(forgetful).contains('"' + cookie + '"');
            forgetful = forgetful.replace('"' + cookie + '"', "\"unused\"");
        }
        gangway.edit(forgetful);
        try {
            check.run();
        } finally {
            gangway.edit(settings);
        }
    }

    /** Asserts that the styles, scripts and pictures which a page takes from this site are there. */
    void assertWhole(Client visitor, String page) {
        List<String> parts = Pattern.compile("(?:<(?:script|img)[^>]* src|<link rel=.stylesheet.[^>]* href)=[\"'](?:"
                        + url("") + ")?(/[^/][^\"']*)")
                .matcher(page)
                .results()
                .map(found -> found.group(1).replaceAll("&(amp|#038);", "&"))
                .distinct()
                .toList();
        assertThat(parts).isNotEmpty().allSatisfy(part -> visitor.get(part).ok());
    }

    /** Returns the first group of the first match. */
    static String find(String regex, String text) {
        Matcher found = Pattern.compile(regex).matcher(text);
        assertThat(found.find()).as("%s in %s", regex, text).isTrue();
        return found.group(1);
    }

    /** Encodes names and values, which take turns. */
    static String form(String... fields) {
        return IntStream.range(0, fields.length / 2)
                .mapToObj(i -> fields[2 * i] + "=" + URLEncoder.encode(fields[2 * i + 1], StandardCharsets.UTF_8))
                .collect(Collectors.joining("&"));
    }

    @Override
    public void close() {

        try (php;
                gangway) {
            nginx.close();
        }
    }
}
