package dev.gangway.pgi.porthole;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Mode;
import dev.gangway.api.site.PortholeSettings;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.pgi.portlet.PortletThreads;
import dev.gangway.pgi.run.Brief;
import dev.gangway.pgi.run.Journal;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.worker.PgiProgram;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Makes portholes from their definitions. It blocks. */
public final class Workshop {
    private final Site site;
    private final Launcher launcher;
    private final Router router;

    public Workshop(Site site, Launcher launcher, Router router) {
        this.site = site;
        this.launcher = launcher;
        this.router = router;
    }

    Porthole make(Definition definition) {
        Journal journal = new Journal(definition.key());
        return new Porthole(definition, producer(definition, journal), journal);
    }

    private Producer producer(Definition definition, Journal journal) {
        PortholeSettings settings = definition.settings();
        Supplier<Limits> limits = () -> site.settings().limits();
        if (definition.source() instanceof Definition.Unusable unusable) {
            return new Broken(unusable.problem());
        }
        if (definition.source() instanceof Definition.Service service) {
            return new PortletThreads(definition.key(), service.portlet(), settings.workers(), limits);
        }
        Definition.File file = (Definition.File) definition.source();
        if (file.hasExtension(".html")) {
            return Template.read(file, limits.get().fragment());
        }
        Map<String, String> environment = environment(settings);
        if (settings.mode().map(Mode.CGI::equals).orElse(file.hasExtension(".cgi"))) {
            return new CgiProgram(
                    router,
                    new Script(
                            file.name(),
                            file.path(),
                            List.of(),
                            environment,
                            settings.timeout(),
                            Script.Output.CHECKED,
                            journal::stderr));
        }
        Command command = new Command(
                file.path(), List.of(), environment, requireNonNull(file.path().getParent()), journal::stderr);
        return new PgiProgram(launcher, command, settings, journal, limits);
    }

    /** Nothing in it is a visitor's, or the daemon's own. The last two let a porthole find its kit. */
    private Map<String, String> environment(PortholeSettings settings) {
        Map<String, String> environment = new TreeMap<>();
        environment.put("PGI_REVISION", Brief.REVISION);
        environment.put("PATH", Command.DEFAULT_PATH);
        environment.put("LANG", "C.UTF-8");
        environment.putAll(settings.env());
        String kits = Octets.of(site.share().resolve("kits"));
        environment.merge("PYTHONPATH", kits, (own, ours) -> own + ":" + ours);
        environment.merge("PERL5LIB", kits, (own, ours) -> own + ":" + ours);
        return environment;
    }
}
