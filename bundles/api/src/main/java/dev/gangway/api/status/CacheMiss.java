package dev.gangway.api.status;

/**
 * Why a response, or one fragment of a page, had to be made although there is a cache.
 *
 * @param source what made it, such as {@code porthole news} or {@code backend shop}
 * @param reason one of a fixed set of words, such as {@code sets-cookie}
 * @param explanation the reason as a clause, with any detail of this case
 * @param remedy the setting or the header that would prevent such misses
 */
public record CacheMiss(String source, String reason, String explanation, String remedy) {}
