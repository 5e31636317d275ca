package dev.gangway.core.net;

import dev.gangway.api.site.ClientSettings;
import dev.gangway.api.status.Metric;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.text.AddressRange;
import dev.gangway.api.text.Units;
import dev.gangway.internal.site.ConnectionPermit;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;

/** The open connections of each client, on HTTP and Gopher together. A client with none is forgotten. Any thread may use it. */
public final class ClientConnections implements StatusReporter {
    /** How many connections of one client may be waiting to be told that they are too many. */
    private static final int MOST_REFUSALS = 64;

    private final Supplier<ClientSettings> settings;
    private final Map<AddressRange, Integer> served = new ConcurrentHashMap<>();
    private final Map<AddressRange, Integer> refused = new ConcurrentHashMap<>();
    private final LongAdder overLimit = new LongAdder();

    ClientConnections(Supplier<ClientSettings> settings) {
        this.settings = settings;
    }

    ConnectionPermit admit(InetAddress address) {
        ClientSettings now = settings.get();
        if (now.connections().isEmpty() || now.trusts(address)) {
            return ConnectionPermit.FREE;
        }
        AddressRange client = AddressRange.ofClient(address);
        if (enter(served, client, now.connections().get())) {
            return new ConnectionPermit(ConnectionPermit.Verdict.SERVE, () -> leave(served, client));
        }
        overLimit.increment();
        return enter(refused, client, MOST_REFUSALS)
                ? new ConnectionPermit(ConnectionPermit.Verdict.REFUSE, () -> leave(refused, client))
                : new ConnectionPermit(ConnectionPermit.Verdict.CLOSE, () -> {});
    }

    private static boolean enter(Map<AddressRange, Integer> counts, AddressRange client, int most) {
        AtomicBoolean entered = new AtomicBoolean();
        counts.compute(client, (same, count) -> {
            int before = count == null ? 0 : count;
            entered.set(before < most);
            return entered.get() ? Integer.valueOf(before + 1) : count;
        });
        return entered.get();
    }

    private static void leave(Map<AddressRange, Integer> counts, AddressRange client) {
        counts.computeIfPresent(client, (same, count) -> count == 1 ? null : count - 1);
    }

    @Override
    public Report report() {
        return new Report(
                "client connections",
                settings.get().connections().isEmpty()
                        ? "no limit"
                        : Units.count(overLimit.sum()) + " refused, " + Units.count(served.size())
                                + " clients connected",
                List.of(Metric.counter(
                        "connections.over.limit",
                        "Connections refused for limits.client-connections",
                        overLimit.sum())),
                Optional.empty());
    }
}
