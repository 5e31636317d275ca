package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Limits;
import dev.gangway.api.store.Purge;
import dev.gangway.pgi.run.FragmentReader;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What every run of a chain draws on. {@code purges} takes what portholes ask for with {@code X-Purge}. */
public record RunServices(FragmentReader reader, Supplier<Limits> limits, Consumer<Purge> purges) {}
