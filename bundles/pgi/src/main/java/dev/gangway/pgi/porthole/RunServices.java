package dev.gangway.pgi.porthole;

import dev.gangway.api.site.Limits;
import dev.gangway.api.store.Purge;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The services that every run of a porthole needs. {@code purges} carries out the purges that a run causes, such as
 * those of {@code X-Purge}.
 */
public record RunServices(Supplier<Limits> limits, Consumer<Purge> purges) {}
