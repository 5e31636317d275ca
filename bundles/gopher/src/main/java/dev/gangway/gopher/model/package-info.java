/** What Gopher serves, in no dialect: items, menus, forms, views, attributes and refusals. */
@NullMarked
package dev.gangway.gopher.model;

import org.jspecify.annotations.NullMarked;
