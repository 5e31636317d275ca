package dev.gangway.pgi.page;

import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.web.CacheOverrides;
import dev.gangway.pgi.policy.HttpKey;
import dev.gangway.pgi.policy.HttpSource;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.run.RunResult;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.session.Languages;
import dev.gangway.pgi.wire.Position;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The URL that one include of a back-end porthole asks for, when the porthole has no sales line and is cached by HTTP's rules. */
record PortholeUrl(PortholeFetch fetch) implements HttpSource {
    @Override
    public HttpKey key() {
        if (fetch.fetcher.snapshot().language().isPresent()) {
            fetch.fetcher.visitor.requireSessionFor(Languages.PREFIX);
        }
        Position position = fetch.fragment.position();
        Map<String, String> variables = context().variables();
        return new HttpKey(
                fetch.chain.version(),
                position.isRoot()
                        ? HttpKey.Role.ROOT
                        : position.isMain() ? HttpKey.Role.PRIMARY : HttpKey.Role.FRAGMENT,
                context().origin(),
                environment(variables).target(fetch.chain.cacheableUrl().orElseThrow()),
                HttpKey.withLanguage(
                        HttpKey.hints(variables), fetch.fetcher.snapshot().language()));
    }

    /** A request that the {@code cookies} setting keeps from the cache never gets here, because {@link PortholeFetch} objects to it first. */
    @Override
    public CacheOverrides overrides() {
        return fetch.chain.overrides();
    }

    @Override
    public Loop loop() {
        return fetch.loop();
    }

    @Override
    public @Nullable String variable(String name) {
        if (name.equals("PGI_PREFERONS")) {
            return RunEnvironment.spell(fetch.fetcher.snapshot().personal());
        } else if (fetch.fetcher.visitor.isToldByPreferons(name)) {
            return null;
        } else if (name.equals("HTTP_COOKIE")) {
            String cookies = overrides().filterCookies(context().variables().getOrDefault(name, ""));
            return cookies.isEmpty() ? null : cookies;
        }
        return fetch.addressed && Validators.CONDITIONS.contains(name)
                ? fetch.fetcher.page.request().variables().get(name)
                : context().variables().get(name);
    }

    @Override
    public CompletableFuture<Output> ask(Question question) {
        fetch.fetcher.visitor.requireSession();
        Map<String, String> variables = fetch.addressed && question.purpose() == Purpose.AS_SENT
                ? fetch.fetcher.page.forAddressee(context())
                : new HashMap<>(context().variables());
        variables.putAll(question.conditions());
        variables.compute("HTTP_COOKIE", (name, sent) -> variable(name));
        context().origin().spellIn(variables);
        return fetch.runForCache(environment(variables), question.purpose() == Purpose.RENEWAL, question.storable())
                .thenApply(RunResult::output);
    }

    @Override
    public boolean instructs() {
        return true;
    }

    private RunEnvironment environment(Map<String, String> variables) {
        return new RunEnvironment(
                variables, fetch.fragment.position(), context().preferons(), Optional.empty(), true, false);
    }

    private PageContext context() {
        return fetch.fetcher.context();
    }
}
