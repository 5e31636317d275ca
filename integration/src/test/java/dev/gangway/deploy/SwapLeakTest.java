package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What fifty swaps of each bundle leave behind: nothing. */
class SwapLeakTest {
    private static final int SWAPS = 50;

    /** The JVM's own threads, and the bounded pools of bundles that stay, which grow and shrink with the work. */
    private static final Pattern ELASTIC =
            Pattern.compile("C\\d Compiler.*|qtp.*|gangway-(disk|contr|store).*|Attach.*");

    @RegisterExtension
    static final Gangway GANGWAY = SwapSite.create();

    private final Operator operator = new Operator(GANGWAY);
    private final long pid = GANGWAY.server().process().pid();

    @Test
    void threadsDescriptorsClassLoadersAndWorkersAreBackWhereTheyBegan() {
        Client visitor = SwapSite.loggedIn(GANGWAY.client());
        operator.get("bundles").ok();
        operator.shell("lb");
        use(visitor);
        long loaders = classLoaders();
        List<String> threads = threads();
        List<String> descriptors = descriptors();

        Stream<Swap> everyWayAndThenTheQuickest =
                Stream.concat(Stream.of(Swap.values()), Stream.generate(() -> Swap.UPDATE_IN_GOGO));
        for (Swap swap : everyWayAndThenTheQuickest.limit(SWAPS).toList()) {
            SwapSite.BUNDLES.forEach(bundle -> swap.of(bundle, operator));
            operator.shell("update java");
            use(visitor);
        }

        Patience.eventually(() -> assertThat(GANGWAY.children()).hasSize(1));
        Patience.eventually(() -> assertThat(threads()).hasSizeLessThanOrEqualTo(threads.size()));
        Patience.eventually(() -> assertThat(descriptors()).hasSizeLessThanOrEqualTo(descriptors.size()));
        Patience.eventually(() -> assertThat(classLoaders()).isEqualTo(loaders));
        assertThat(GANGWAY.site().resolve("state/deploy").toFile().list()).hasSize(1);
        assertThat(GANGWAY.log() + GANGWAY.server().out()).doesNotContain("ERROR", "WARN", "Exception");
    }

    private static void use(Client visitor) {
        SwapSite.checkPage(visitor, "/");
        SwapSite.checkProgram(visitor);
        SwapSite.checkGopher(GANGWAY);
    }

    /** The histogram counts what is left after a full collection. */
    private long classLoaders() {
        String jcmd = System.getProperty("java.home") + "/bin/jcmd";
        String histogram = Run.of(jcmd, Long.toString(pid), "GC.class_histogram")
                .succeeds()
                .out();
        Matcher row =
                Pattern.compile("(\\d+) +\\d+ +\\S+\\$BundleClassLoader\n").matcher(histogram);
        assertThat(row.find()).isTrue();
        return Long.parseLong(row.group(1));
    }

    private List<String> threads() {
        return inProc("task", task -> Files.readString(task.resolve("comm")).strip()).stream()
                .filter(name -> !ELASTIC.matcher(name).matches())
                .toList();
    }

    /** The JDK opens a jar on its class path when it first looks for a class there, and keeps it open. */
    private List<String> descriptors() {
        return inProc("fd", link -> Files.readSymbolicLink(link).toString()).stream()
                .filter(target -> !target.matches(".*/gangway/lib/[^/]+\\.jar"))
                .toList();
    }

    private interface Reading {
        String of(Path entry) throws IOException;
    }

    private List<String> inProc(String folder, Reading reading) {
        List<String> found = new ArrayList<>();
        for (File entry : new File("/proc/" + pid + "/" + folder).listFiles()) {
            try {
                found.add(reading.of(entry.toPath()));
            } catch (IOException gone) {
                // It ended while the folder was being read.
            }
        }
        return found.stream().sorted().toList();
    }
}
