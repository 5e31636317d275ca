package dev.gangway.api.site;

/**
 * A place in one of a site's files.
 *
 * @param line from 1; 0 for the file as a whole
 */
public record Place(String file, int line) {
    @Override
    public String toString() {
        return line == 0 ? file : file + ":" + line;
    }
}
