package dev.gangway.core.settings;

import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import java.util.List;
import java.util.Optional;

/** What came of reading the settings: there are settings unless a problem is an error. */
public record ParsedSettings(Optional<Settings> settings, List<Problem> problems) {}
