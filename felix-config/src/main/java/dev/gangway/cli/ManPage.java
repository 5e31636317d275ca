package dev.gangway.cli;

import static java.util.stream.Collectors.joining;

import dev.gangway.boot.Installation;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The manual page of a command, in man(7)'s macros, from the text of its {@code --help}. */
record ManPage(CommandSpec command) {
    String name() {
        return command.qualifiedName("-");
    }

    String text() {
        String[] description = command.usageMessage().description();
        String synopsis = command.commandLine().getHelp().synopsis(0).strip().replaceAll("\\s+", " ");
        return ".TH " + name().toUpperCase(Locale.ROOT) + " 1 \"\" \"Gangway " + Installation.version()
                + "\"\n.nh\n.ad l\n"
                + section("NAME", escape(name() + " - " + description[0].split("\\.( |$)", 2)[0]))
                + section("SYNOPSIS", escape(synopsis))
                + section("DESCRIPTION", escape(String.join(" ", description)))
                + section(
                        "COMMANDS",
                        command.subcommands().values().stream()
                                .map(CommandLine::getCommandSpec)
                                .map(sub -> entry(
                                        sub.qualifiedName("-") + "(1)",
                                        sub.usageMessage().description()[0]))
                                .collect(joining()))
                + section(
                        "ARGUMENTS",
                        command.positionalParameters().stream()
                                .map(ManPage::entry)
                                .collect(joining()))
                + section(
                        "OPTIONS",
                        command.options().stream()
                                .filter(option -> !option.hidden())
                                .map(ManPage::entry)
                                .collect(joining()))
                + section("EXIT STATUS", "1 if the command is refused, and 2 if its arguments are wrong.\n")
                + section(
                        "SEE ALSO",
                        (command.parent() == null ? "The" : "gangway(1), and the")
                                + " manual in /usr/share/doc/gangway, or in the tarball's docs folder.\n");
    }

    private static String section(String title, String body) {
        return body.isEmpty() ? "" : ".SH " + title + "\n" + body;
    }

    private static String entry(ArgSpec argument) {
        String term = argument instanceof OptionSpec option
                ? String.join(", ", option.names()) + (option.arity().max() > 0 ? " " + option.paramLabel() : "")
                : argument.paramLabel();
        return entry(term, String.join(" ", argument.description()));
    }

    private static String entry(String term, String meaning) {
        return ".TP\n.B " + escape(term) + escape(meaning);
    }

    /** One line of text. A zero-width character in front keeps it from being read as a request. */
    private static String escape(String text) {
        String safe =
                text.replace("%n", " ").replace("\\", "\\e").replace("-", "\\-").replace("\"", "\\(dq");
        return (safe.startsWith(".") || safe.startsWith("'") ? "\\&" : "") + safe + "\n";
    }
}
