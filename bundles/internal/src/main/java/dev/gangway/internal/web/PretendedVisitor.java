package dev.gangway.internal.web;

import dev.gangway.api.portlet.UserPreferon;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The visitor as whom an operator asks for a page, with {@code gangway render} or in the inspector.
 *
 * @param user a name as the front end or a login would give it; it is empty for a stranger
 * @param headers each as {@code Name: value}
 * @param variables what a front end would set, each as {@code NAME=value}
 */
public record PretendedVisitor(
        String user, List<String> groups, List<String> preferons, List<String> headers, List<String> variables) {
    public static final PretendedVisitor STRANGER =
            new PretendedVisitor("", List.of(), List.of(), List.of(), List.of());

    /** Whether this visitor has preferons, which count only in a request that is traced. */
    public boolean hasPreferons() {
        return !allPreferons().isEmpty();
    }

    /**
     * Returns an {@link OwnRequest} as this visitor would send it.
     *
     * @throws Failure 400, if a header, a preferon or a variable is malformed
     */
    public Request send(Request request) {
        Request sent = OwnRequest.asVisitor(request, headers, allPreferons());
        Map<String, String> all = new HashMap<>(sent.variables());
        for (String variable : variables) {
            if (!variable.matches("\\w+=[^\\r\\n\\x00]*")) {
                throw new Failure(400, "\"" + variable + "\" is not a variable; write one like REMOTE_ADDR=192.0.2.7");
            }
            String[] parts = Octets.of(variable).split("=", 2);
            all.put(parts[0], parts[1]);
        }
        return sent.withVariables(all);
    }

    private List<String> allPreferons() {
        List<String> all = new ArrayList<>(preferons);
        groups.forEach(group -> all.add(UserPreferon.ofGroup(group)));
        if (!user.isEmpty()) {
            all.add(UserPreferon.of(user));
        }
        return all;
    }
}
