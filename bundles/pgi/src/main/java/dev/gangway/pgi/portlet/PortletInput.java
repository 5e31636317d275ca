package dev.gangway.pgi.portlet;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Futures;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletUpload;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.wire.Block;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A {@link Run} as a portlet sees it. Methods that block are interrupted when the run ends. */
final class PortletInput implements PortletRequest {
    private final Run run;
    private final LivePortlet.Lease lease;
    private final PortletConfig config;
    private final boolean hasSalesLines;
    private final RunEnvironment environment;
    private final Map<String, String> variables;
    private final PortletBody whole;
    private final InputStream body;
    private @Nullable Form form;

    PortletInput(Run run, LivePortlet.Lease lease, boolean hasSalesLines) {
        this.hasSalesLines = hasSalesLines;
        this.lease = lease;
        this.config = lease.config();
        this.run = run;
        this.environment = run.environment();
        this.variables = environment.variables(run.body().length());
        this.whole = new PortletBody(run.body(), stretch -> onLoop(stretch::read));
        this.body = whole.open(0, whole.length());
    }

    /**
     * Looks in the porthole's settings before the request, so that a visitor's header cannot override a value that the
     * operator set.
     */
    @Override
    public Optional<String> variable(String name) {
        return config.variable(name)
                .or(() -> Optional.ofNullable(variables.get(Key.variable(name))).map(Octets::text));
    }

    @Override
    public Map<String, String> variables() {
        Map<String, String> all = new TreeMap<>();
        variables.forEach((name, value) -> all.put(name, Octets.text(value)));
        config.env().forEach((name, value) -> all.put(Key.variable(name), value));
        return Collections.unmodifiableMap(all);
    }

    @Override
    public Optional<String> query(String key) {
        return queryAll(key).stream().findFirst();
    }

    @Override
    public Map<String, List<String>> queryFields() {
        return Form.urlEncoded(variables.getOrDefault("QUERY_STRING", "")).fields();
    }

    @Override
    public Map<String, List<String>> formFields() throws IOException {
        return parsedForm().fields();
    }

    @Override
    public List<PortletUpload> uploadAll(String name) throws IOException {
        return parsedForm().uploads().getOrDefault(name, List.of());
    }

    private synchronized Form parsedForm() throws IOException {
        if (form == null) {
            form = Form.read(whole, variables.getOrDefault("CONTENT_TYPE", ""));
        }
        return form;
    }

    @Override
    public Map<String, String> arguments() {
        Map<String, String> arguments = new LinkedHashMap<>();
        environment
                .position()
                .arguments()
                .forEach(argument -> arguments.put(argument.name().text(), Octets.text(argument.value())));
        return Collections.unmodifiableMap(arguments);
    }

    @Override
    public String path() {
        return environment.position().path();
    }

    @Override
    public String id() {
        return environment.position().id();
    }

    @Override
    public String asset(String file) {
        return lease.asset(file)
                .orElseThrow(() -> new IllegalArgumentException("the portlet has no asset static/" + file
                        + "; put it in that folder of the jar, and name it without static/ or a first slash"));
    }

    @Override
    public List<String> preferons() {
        return environment.preferons().stream().map(Key::text).toList();
    }

    /** The engine has a portlet's lines from the start, so it asks for them only if they did not parse. */
    @Override
    public Optional<String> product() {
        if (hasSalesLines && environment.wantsSales()) {
            throw new IllegalStateException(
                    "no product can be chosen, since a sales line does not parse; the log names it");
        }
        return environment.product().map(Key::text);
    }

    @Override
    public boolean isFronted() {
        return environment.fronted();
    }

    @Override
    public InputStream body() {
        return body;
    }

    @Override
    public Optional<String> telegram(String address) throws IOException {
        return send("get", address, "").stream()
                .skip(1)
                .findFirst()
                .map(value -> Octets.text(Percent.decode(value.value())));
    }

    @Override
    public void setTelegram(String address, String value) throws IOException {
        send("set", address, "=" + Percent.encode(Octets.of(value)));
    }

    @Override
    public boolean deleteTelegram(String address) throws IOException {
        return send("del", address, "").get(0).value().equals("ok");
    }

    private List<Block.Line> send(String verb, String address, String value) throws IOException {
        Block.Line request = new Block.Line(
                new Key("pgi-telegram-" + verb), Octets.of(address).replace("=", "%3D") + value);
        List<Block.Line> answer =
                onLoop(() -> run.telegramHandler().answer(environment.position().key(), request));
        if (answer.get(0).value().equals("refused")) {
            throw new IOException("the telegram " + address + " was refused; the log says why");
        }
        return answer;
    }

    private <T> T onLoop(Supplier<CompletableFuture<T>> start) throws IOException {
        Supplier<CompletableFuture<T>> unlessOver =
                () -> run.over().isDone() ? failedFuture(new InterruptedIOException("the run is over")) : start.get();
        try {
            return run.loop().submit(unlessOver).get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the run is over");
        } catch (ExecutionException e) {
            throw new IOException(Futures.cause(e));
        }
    }
}
