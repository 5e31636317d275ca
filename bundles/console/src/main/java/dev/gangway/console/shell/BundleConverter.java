package dev.gangway.console.shell;

import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;

/** Lets Felix's own commands take a bundle by its id or its name. */
record BundleConverter(BundleContext context) implements Converter {
    @Override
    public @Nullable Object convert(Class<?> type, Object value) {
        return type == Bundle.class
                ? BundleCommands.find(context, value.toString()).orElse(null)
                : null;
    }

    @Override
    public @Nullable CharSequence format(Object value, int level, Converter others) {
        return null;
    }
}
