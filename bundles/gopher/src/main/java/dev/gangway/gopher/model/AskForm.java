package dev.gangway.gopher.model;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The questions of an {@code .ask} file, a line each, such as {@code Choose: Which boat?<TAB>Ferry<TAB>Tug}. */
public record AskForm(List<Question> questions) {
    /** What a line asks for. */
    public enum Kind {
        NOTE("Note"),
        ASK("Ask"),
        PASSWORD("AskP"),
        LONG("AskL"),
        FILE_NAME("AskF"),
        CHOOSE("Choose"),
        SELECT("Select"),
        FILE("ChooseF");

        private final String word;

        Kind(String word) {
            this.word = word;
        }

        /** How many lines a client sends for it. A long answer comes after a count. */
        int answerLines() {
            return switch (this) {
                case NOTE, FILE -> 0;
                case LONG -> 2;
                default -> 1;
            };
        }
    }

    /**
     * One line.
     *
     * @param text what follows the colon
     */
    public record Question(Kind kind, String text) {
        private static final Pattern TICK = Pattern.compile(":([01])$");

        /** The question on a line, if it is one. */
        public static Optional<Question> parse(String line) {
            String[] parts = line.strip().split(":", 2);
            return Stream.of(Kind.values())
                    .filter(kind -> parts.length == 2 && kind.word.equalsIgnoreCase(parts[0]))
                    .findFirst()
                    .map(kind -> new Question(kind, parts[1].replaceFirst("^ +", "")));
        }

        public String prompt() {
            String prompt = text.split("\t", 2)[0];
            return (kind == Kind.SELECT ? TICK.matcher(prompt).replaceFirst("") : prompt).strip();
        }

        public List<String> choices() {
            return Stream.of(text.split("\t", -1)).skip(1).toList();
        }

        /** The answer of someone who changes nothing. */
        public String preset() {
            if (kind == Kind.SELECT) {
                return text.endsWith(":1") ? "1" : "0";
            }
            return choices().stream().findFirst().orElse("");
        }

        @Override
        public String toString() {
            return kind.word + ": " + text;
        }
    }

    /** Lines that are no question are left out. */
    public static AskForm parse(List<String> lines) {
        return new AskForm(
                lines.stream().flatMap(line -> Question.parse(line).stream()).toList());
    }

    /** How many lines of a data block are answers. If the form asks for a file, the rest is that file. */
    public int answerLines() {
        boolean withFile = questions.stream().anyMatch(question -> question.kind() == Kind.FILE);
        return withFile
                ? questions.stream()
                        .mapToInt(question -> question.kind().answerLines())
                        .sum()
                : Integer.MAX_VALUE;
    }
}
