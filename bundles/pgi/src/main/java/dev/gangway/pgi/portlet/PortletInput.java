package dev.gangway.pgi.portlet;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.Query;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;

/** A {@link Run} as a portlet sees it. Methods that block are interrupted when the run ends. */
final class PortletInput implements PortletRequest {
    private final Run run;
    private final PortletConfig config;
    private final boolean hasSalesLines;
    private final RunEnvironment environment;
    private final Map<String, String> variables;
    private final InputStream body = new BodyStream();

    PortletInput(Run run, PortletConfig config, boolean hasSalesLines) {
        this.hasSalesLines = hasSalesLines;
        this.config = config;
        this.run = run;
        this.environment = run.environment();
        this.variables = environment.variables(run.body().length());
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
    public Optional<String> query(String key) {
        return Query.parse(variables.getOrDefault("QUERY_STRING", ""))
                .first(Octets.of(key))
                .map(Octets::text);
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

    private final class BodyStream extends InputStream {
        private ByteBuffer piece = Body.end();

        @Override
        public int read() throws IOException {
            return fill() ? piece.get() & 0xff : -1;
        }

        @Override
        public int read(byte[] into, int offset, int most) throws IOException {
            if (most == 0) {
                return 0;
            } else if (!fill()) {
                return -1;
            }
            int count = Math.min(most, piece.remaining());
            piece.get(into, offset, count);
            return count;
        }

        private boolean fill() throws IOException {
            if (!piece.hasRemaining()) {
                piece = onLoop(run.body()::read);
            }
            return piece.hasRemaining();
        }
    }
}
