package dev.gangway.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Supplier;

/** The ways to swap one of Gangway's own bundles. Each returns once the new one has taken over. */
enum Swap {
    STOP_AND_START_IN_GOGO {
        @Override
        void of(String bundle, Operator operator) {
            operator.shell("stop " + bundle);
            operator.shell("start " + bundle);
        }
    },
    UPDATE_IN_GOGO {
        @Override
        void of(String bundle, Operator operator) {
            operator.shell("update " + bundle);
        }
    },
    STOP_AND_START_IN_THE_CONSOLE {
        @Override
        void of(String bundle, Operator operator) {
            assertThat(operator.post("bundles/" + bundle, "action=stop").ok()).contains("\"stateRaw\":4");
            assertThat(operator.post("bundles/" + bundle, "action=start").ok()).contains("\"stateRaw\":32");
        }
    },
    UPLOAD_IN_THE_CONSOLE {
        @Override
        void of(String bundle, Operator operator) {
            String field = "--edge\r\nContent-Disposition: form-data; name=%s\r\n\r\n%s\r\n";
            String form = field.formatted("action", "install")
                    + field.formatted(
                            "bundlefile; filename=a.jar",
                            new String(Jar.shipped(bundle).bytes(), ISO_8859_1))
                    + "--edge--\r\n";
            awaitUpdate(bundle, operator, () -> operator.stranger()
                    .send(
                            "POST",
                            Operator.CONSOLE + "bundles",
                            form.getBytes(ISO_8859_1),
                            "Content-Type: multipart/form-data; boundary=edge",
                            Operator.authorization("admin", operator.password())));
        }
    },
    UPDATE_IN_THE_CONSOLE {
        @Override
        void of(String bundle, Operator operator) {
            awaitUpdate(bundle, operator, () -> operator.post("bundles/" + bundle, "action=update"));
        }
    },
    A_JAR_THAT_COMES_AND_GOES {
        @Override
        void of(String bundle, Operator operator) {
            Folder site = operator.gangway().site();
            site.write("deploy/swap.jar", Jar.shipped(bundle).bytes());
            Patience.eventually(() -> assertThat(states(bundle, operator)).containsExactly("Resolved", "Active"));
            Folder.io(() -> Files.deleteIfExists(site.resolve("deploy/swap.jar")));
            Patience.eventually(() -> assertThat(states(bundle, operator)).containsExactly("Active"));
        }
    };

    abstract void of(String bundle, Operator operator);

    /** The state of each bundle with this name, the shipped one first. */
    static List<String> states(String bundle, Operator operator) {
        return column(1, bundle, operator);
    }

    /** The console updates a bundle in the background. */
    private static void awaitUpdate(String bundle, Operator operator, Supplier<Reply> request) {
        Supplier<String> revision =
                () -> operator.shell("((${.context} bundle " + id(bundle, operator) + ") lastmodified) tostring");
        String before = revision.get();
        assertThat(request.get().status()).isLessThan(400);
        Patience.eventually(() -> assertThat(revision.get()).isNotEqualTo(before));
        Patience.eventually(() -> assertThat(states(bundle, operator)).containsExactly("Active"));
    }

    private static String id(String bundle, Operator operator) {
        return column(0, bundle, operator).get(0);
    }

    private static List<String> column(int index, String bundle, Operator operator) {
        return operator.shell("lb -s")
                .lines()
                .filter(line -> line.contains("|" + bundle + " "))
                .map(line -> line.split("\\|", -1)[index].strip())
                .toList();
    }
}
