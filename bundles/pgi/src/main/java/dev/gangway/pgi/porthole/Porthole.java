package dev.gangway.pgi.porthole;

import dev.gangway.api.site.PortholeSettings;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.run.Journal;
import dev.gangway.pgi.run.Producer;

/** A porthole as it is now. A change to its file or its settings makes a new one. */
record Porthole(Definition definition, Producer producer, Journal journal) {
    Key key() {
        return definition.key();
    }

    PortholeSettings settings() {
        return definition.settings();
    }
}
