/** Renders a portlet in a unit test, with no daemon. Start at {@link dev.gangway.testkit.TestSite}. */
@NullMarked
package dev.gangway.testkit;

import org.jspecify.annotations.NullMarked;
