package dev.gangway.pgi.run;

/** What makes a fragment: a porthole with its pipes, or a route. */
public interface FragmentSource {
    /** What kind of thing it is, for people. */
    String kind();

    SourceLog log();
}
