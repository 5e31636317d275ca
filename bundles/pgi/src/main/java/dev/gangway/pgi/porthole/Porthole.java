package dev.gangway.pgi.porthole;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.load.LoadShedder;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.SourceLog;
import dev.gangway.pgi.settings.PortholeSettings;

/** A porthole as it is now. A change to its file or its settings makes a new one. */
record Porthole(
        PortholeDefinition definition, Producer producer, SourceLog log, LoadShedder shedder, ReportedModules modules) {
    Key key() {
        return definition.key();
    }

    PortholeSettings settings() {
        return definition.settings();
    }
}
