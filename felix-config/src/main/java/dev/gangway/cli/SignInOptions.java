package dev.gangway.cli;

import dev.gangway.boot.CommandFailure;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Stack;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The options of {@code gangway front} that choose a {@link SignIn}. */
final class SignInOptions {
    /** None of these characters means anything to nginx's parser. */
    private static final Pattern URL =
            Pattern.compile("https?://([A-Za-z0-9][A-Za-z0-9.-]*|\\[[\\p{XDigit}:]+])(:\\d{1,5})?/[\\w./~,:=&?@+-]*");

    @Option(
            names = "--auth",
            paramLabel = "basic|request URL",
            hideParamSyntax = true,
            parameterConsumer = Words.class,
            description =
                    "Have the front end name the visitor for [identity]: by a password, or by asking a service such as oauth2-proxy.")
    List<String> auth = List.of();

    @Option(
            names = "--passwords",
            paramLabel = "FILE",
            description = "With --auth basic, the htpasswd file. The default is /etc/gangway.htpasswd.")
    @Nullable
    Path passwords;

    @Option(
            names = "--user-header",
            paramLabel = "NAME",
            description =
                    "With --auth request, the header in which the service names the user. The default is X-Auth-Request-User, or else Remote-User.")
    @Nullable
    String userHeader;

    @Option(
            names = "--groups-header",
            paramLabel = "NAME",
            description = "The same for the groups. The default is X-Auth-Request-Groups, or else Remote-Groups.")
    @Nullable
    String groupsHeader;

    /** Takes a second word only after {@code request}, so that the site's folder may follow {@code --auth basic}. */
    static final class Words implements IParameterConsumer {
        @Override
        @SuppressWarnings("JdkObsolete") // picocli chooses the type.
        public void consumeParameters(Stack<String> arguments, ArgSpec option, CommandSpec command) {
            String kind = arguments.isEmpty() ? "" : arguments.pop();
            option.setValue(
                    kind.equals("request") && !arguments.isEmpty() ? List.of(kind, arguments.pop()) : List.of(kind));
        }
    }

    /** Throws a {@link CommandFailure} if the options do not fit together. */
    SignIn choice() {
        String kind = auth.isEmpty() ? "" : auth.get(0);
        if (passwords != null && !kind.equals("basic")) {
            throw CommandFailure.usage("--passwords needs --auth basic; add that, or leave it out");
        } else if ((userHeader != null || groupsHeader != null) && !kind.equals("request")) {
            throw CommandFailure.usage(
                    "--user-header and --groups-header need --auth request URL; add that, or leave them out");
        } else if (auth.isEmpty()) {
            return new SignIn.None();
        }
        return switch (kind) {
            case "basic" -> new SignIn.Basic(passwordFile());
            case "request" -> new SignIn.Service(url(), header(userHeader), header(groupsHeader));
            default ->
                throw CommandFailure.usage(
                        "--auth " + kind + " is no way to sign in; write --auth basic or --auth request URL");
        };
    }

    private String passwordFile() {
        String file = passwords == null
                ? "/etc/gangway.htpasswd"
                : passwords.toAbsolutePath().toString();
        if (!file.matches("[^$\\p{Cc}]+")) {
            throw CommandFailure.usage(
                    "--passwords has a $ or a control character, which the front end would misread; rename the file");
        }
        return file;
    }

    private URI url() {
        if (auth.size() < 2 || !URL.matcher(auth.get(1)).matches()) {
            throw CommandFailure.usage(
                    "--auth request needs the URL that checks a visitor; write it like --auth request http://127.0.0.1:4180/oauth2/auth");
        }
        try {
            return new URI(auth.get(1));
        } catch (URISyntaxException e) {
            throw CommandFailure.usage(
                    "--auth request " + auth.get(1) + " is no URL (" + e.getReason() + "); correct it");
        }
    }

    private static Optional<String> header(@Nullable String name) {
        if (name != null && !name.matches("[A-Za-z0-9-]+")) {
            throw CommandFailure.usage(name + " is no header's name; write it like X-Auth-Request-Email");
        }
        return Optional.ofNullable(name);
    }
}
