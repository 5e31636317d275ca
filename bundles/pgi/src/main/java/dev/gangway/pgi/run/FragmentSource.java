package dev.gangway.pgi.run;

/** What makes a fragment: a porthole with its pipes, or a route. */
public interface FragmentSource {
    /** Returns what the trace and the console call this kind of source, such as "backend route". */
    String kind();

    SourceLog log();
}
