package dev.gangway.pgi.run;

import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.sales.SalesLines;
import java.util.Optional;

/**
 * What one run of a porthole and its pipes has made.
 *
 * @param objection why the output must not be stored, if it must not
 * @param salesLines the sales lines that the run stated, unless it stated none or the settings overrule them
 */
public record RunResult(Output output, Optional<Miss> objection, Optional<SalesLines> salesLines) {}
