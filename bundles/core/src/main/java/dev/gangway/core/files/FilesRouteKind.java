package dev.gangway.core.files;

import dev.gangway.api.site.RouteKind;
import dev.gangway.api.site.SettingsTable;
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
        return new Description(folder.map(route::display).orElse(""), Map.of(), folder, false);
    }
}
