package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Limits;
import dev.gangway.api.store.Purge;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What every run of a chain draws on. {@code purges} takes what portholes ask for with {@code X-Purge}. */
public record RunServices(Supplier<Limits> limits, Consumer<Purge> purges) {}
