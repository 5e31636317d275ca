package dev.gangway.core.route;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** Finds an access log that cannot be written before its first line is lost. */
@Component(immediate = true)
public final class AccessLogCheck implements Checker {
    @Override
    public List<Problem> checkSettings(Settings settings) {
        Path file = Path.of(settings.log().access());
        Path folder = file.getParent();
        if (folder == null || Files.isWritable(Files.exists(file) ? file : folder)) {
            return List.of();
        }
        return List.of(
                Problem.warning(
                        settings.table().table("log", log -> log.place("access")),
                        file + " cannot be written, so the access log is lost",
                        "name a file in a folder that Gangway's user may write to, which under the Debian service is /var/log/gangway"));
    }
}
