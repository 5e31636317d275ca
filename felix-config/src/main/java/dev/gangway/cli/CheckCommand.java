package dev.gangway.cli;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Site;
import dev.gangway.boot.Instance;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "check",
        description = {
            "Check a site's settings, portholes, CGI programs, jars and gophermaps.",
            "Exits with 1 if there is an error."
        })
final class CheckCommand implements Callable<Integer> {
    @Mixin
    SiteArgument site = new SiteArgument();

    @Override
    public Integer call() throws Exception {
        try (Instance instance = Instance.load(Site.Purpose.INSPECT, site.folder)) {
            Set<Problem> problems = new LinkedHashSet<>(instance.problems());
            instance.find(Site.class).ifPresent(loaded -> problems.addAll(loaded.check()));
            problems.forEach(System.out::println);
            long errors = problems.stream().filter(Problem::isError).count();
            System.out.println(count(errors, "error") + ", " + count(problems.size() - errors, "warning"));
            return errors == 0 ? 0 : 1;
        }
    }

    private static String count(long number, String noun) {
        return (number == 0 ? "no" : Long.toString(number)) + " " + noun + (number == 1 ? "" : "s");
    }
}
