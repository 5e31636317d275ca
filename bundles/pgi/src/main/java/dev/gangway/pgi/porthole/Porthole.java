package dev.gangway.pgi.porthole;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.load.RunMeter;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.PortholeSettings;

/**
 * One version of a porthole, with its log and its load state. A change to its file or its settings makes a new
 * instance.
 */
record Porthole(
        PortholeDefinition definition, Producer producer, SourceLog log, RunMeter meter, ReportedModules modules) {
    Key key() {
        return definition.key();
    }

    PortholeSettings settings() {
        return definition.settings();
    }
}
