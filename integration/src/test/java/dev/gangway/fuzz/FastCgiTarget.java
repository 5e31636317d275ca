package dev.gangway.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.Settings;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.UrlPath;
import dev.gangway.bridge.fastcgi.Params;
import dev.gangway.internal.fastcgi.MalformedRecord;
import dev.gangway.internal.fastcgi.RecordParser;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

final class FastCgiTarget {
    private static final int PARAMS = 4;

    private FastCgiTarget() {}

    static void run(byte[] input) {
        Target.checkSplits(input, pieces -> {
            StringBuilder seen = new StringBuilder();
            Params params = new Params(512);
            RecordParser parser = new RecordParser((type, id, content) -> {
                seen.append(List.of(type, id, ISO_8859_1.decode(content.duplicate())));
                if (type == PARAMS) {
                    params.add(content);
                }
            });
            try {
                for (ByteBuffer piece : pieces) {
                    parser.parse(piece);
                }
                Map<String, String> variables = params.variables(Settings.RepeatedParams.BOTH);
                Target.check(Params.path(variables).startsWith("/"), "a path is absolute");
                seen.append(new TreeMap<>(variables)).append(Params.bodyLength(variables));
                seen.append(UrlPath.normalise(Params.path(variables)));
            } catch (MalformedRecord | Failure refused) {
                seen.append(refused.getMessage());
            }
            return seen.toString();
        });
    }
}
