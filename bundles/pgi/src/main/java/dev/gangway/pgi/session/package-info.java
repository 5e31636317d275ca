/** What portholes remember: sessions, preferons and telegrams. */
@NullMarked
package dev.gangway.pgi.session;

import org.jspecify.annotations.NullMarked;
