package dev.gangway.pgi.porthole;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Site;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Script;
import dev.gangway.pgi.load.RunMeter;
import dev.gangway.pgi.portlet.PortletThreads;
import dev.gangway.pgi.run.IncludeAncestry;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.Mode;
import dev.gangway.pgi.settings.PortholeSettings;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.worker.PgiProgram;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** Makes portholes from their definitions. It reads files, so it must not be called on an event loop. */
public record PortholeFactory(
        Site site, Launcher launcher, Router router, IncludeAncestry ancestry, LongSupplier clock) {

    /** Makes the chain of a porthole and its pipes, which are the {@code links} in that order. */
    PipeChain chain(List<Porthole> links) {
        return new PipeChain(links, clock);
    }

    Porthole make(PortholeDefinition definition) {
        SourceLog log = new SourceLog(definition.key());
        return new Porthole(definition, producer(definition, log), log, new RunMeter(clock), new ReportedModules(log));
    }

    /** Returns why a CGI porthole that has {@code warm} cannot be fully warm-started, in the form "cause; remedy". */
    Optional<String> obstacleToWarming(Producer producer) {
        return producer instanceof CgiProgram program
                ? launcher.obstacleToWarming(program.script().withoutRequest()).join()
                : Optional.empty();
    }

    /** Makes the built-in porthole that answers the includes which have {@code pgi-src}. */
    Porthole routeInclude() {
        return make(new PortholeDefinition(
                Position.SOURCE, new PortholeDefinition.Routes(), PortholeSettings.DEFAULT, Map.of()));
    }

    private Producer producer(PortholeDefinition definition, SourceLog log) {
        PortholeSettings settings = definition.settings();
        Supplier<Limits> limits = () -> site.settings().limits();
        if (definition.source() instanceof PortholeDefinition.Unusable unusable) {
            return new BrokenPorthole(unusable.problem());
        }
        if (definition.source() instanceof PortholeDefinition.Routes) {
            return new RouteInclude(router, ancestry, log);
        }
        if (definition.source() instanceof PortholeDefinition.Service service) {
            return new PortletThreads(definition.key(), service.portlet(), settings.workers(), limits, log);
        }
        if (definition.source() instanceof PortholeDefinition.Provided provided) {
            return new ProvidedPorthole(provided, settings, limits);
        }
        PortholeDefinition.File file = (PortholeDefinition.File) definition.source();
        if (file.hasExtension(".html")) {
            return Template.read(file, limits.get().fragment());
        }
        Map<String, String> environment = environment(settings);
        ProgramLimits bounds = settings.limits().ownedBy("porthole " + definition.key());
        Consumer<String> stderr = line -> log.stderr(line, "");
        boolean cgi = settings.mode()
                .map(Mode.CGI::equals)
                .orElse(file.hasExtension(".cgi") || file.interpreter().isPresent());
        if (cgi) {
            Script script = new Script(
                    file.name(),
                    file.path(),
                    List.of(),
                    environment,
                    settings.timeout(),
                    Script.Output.CHECKED,
                    stderr,
                    bounds);
            return new CgiProgram(
                    router, file.interpreter().map(script::through).orElse(script), log);
        }
        List<String> arguments = file.interpreter().isPresent() ? List.of(Octets.of(file.path())) : List.of();
        Command command = new Command(
                        file.interpreter().orElse(file.path()),
                        arguments,
                        environment,
                        requireNonNull(file.path().getParent()),
                        stderr)
                .limited(file.path(), bounds.cold());
        return new PgiProgram(launcher, command, settings, log, limits);
    }

    /**
     * Returns the environment of a porthole's process. It holds nothing from a visitor or from the daemon's own
     * environment. PYTHONPATH and PERL5LIB let the program import its kit.
     */
    private Map<String, String> environment(PortholeSettings settings) {
        Map<String, String> environment = new TreeMap<>();
        environment.put("PGI_REVISION", RunEnvironment.REVISION);
        environment.put("PATH", Command.DEFAULT_PATH);
        environment.put("LANG", "C.UTF-8");
        environment.putAll(settings.env());
        String kits = Octets.of(site.share().resolve("kits"));
        environment.merge("PYTHONPATH", kits, (own, ours) -> own + ":" + ours);
        environment.merge("PERL5LIB", kits, (own, ours) -> own + ":" + ours);
        return environment;
    }
}
