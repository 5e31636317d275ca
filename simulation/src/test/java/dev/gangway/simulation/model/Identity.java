package dev.gangway.simulation.model;

/**
 * What a source can see of a visitor. A part that is absent is the empty string.
 *
 * @param visit the number that the scenario gives each request in a header. The run of a product is not shown it.
 * @param cookie the Cookie header, without the session's cookie
 */
record Identity(String visit, String language, String cookie, String preferons) {}
