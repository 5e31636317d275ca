package dev.gangway.api.site;

import java.time.Duration;

/**
 * What answers a route whose responses go through the HTTP cache, which keeps them by HTTP's rules and obeys their ESI.
 *
 * @param name what messages call it, such as {@code backend shop}
 * @param definition the table that defines it. When that or the route's own table changes, its responses are dropped,
 *     unless the edit cannot affect them, as one of the route's {@code headers} cannot.
 * @param stores the route's {@code cache}
 * @param esi the route's {@code esi}: whether ESI tags are obeyed in a response that does not ask for it
 * @param getsPreferons whether it is told the visitor's preferons, in {@code PGI_PREFERONS}, and is kept from the session's cookie.
 *     It must then go by the request's {@code target()}, since the spelling of {@code REQUEST_URI} is no part of its cache key.
 * @param timeout its longest silence
 */
public record Upstream(
        String name, SettingsTable definition, boolean stores, boolean esi, boolean getsPreferons, Duration timeout) {}
