package dev.gangway.core.files;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Routes to a folder of static files. */
@Component(immediate = true)
public final class FilesRouteKind implements RouteKind {
    static final String KEY = "files";

    @Override
    public String key() {
        return KEY;
    }

    @Override
    public Description readRoute(SettingsTable route) {
        Optional<Path> folder = route.get(KEY, route.path()).map(path -> route.expectToExist(KEY, path));
        if (route.get("exact", ValueType.FLAG).orElse(false)
                && route.get("path", ValueType.ANY)
                        .filter(path -> !path.toString().endsWith("/"))
                        .isPresent()
                && folder.filter(Files::isDirectory).isPresent()) {
            route.warning(
                    "path",
                    "a folder's URL ends in a slash, which this exact route does not take",
                    "end the path with one");
        }
        return new Description(folder.map(route::display).orElse(""), Map.of(), folder, false);
    }
}
