package dev.gangway.gopher.check;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import java.util.List;

/** Takes down the problems of one file. They are all warnings: the rest of the hole is served in spite of them. */
record FileWarnings(String file, List<Problem> problems) {
    /** Takes a message of the form "cause; remedy". */
    void warn(int line, String message) {
        problems.add(Problem.warning(new Place(file, line), message));
    }

    void warn(int line, String cause, String remedy) {
        problems.add(Problem.warning(new Place(file, line), cause, remedy));
    }
}
