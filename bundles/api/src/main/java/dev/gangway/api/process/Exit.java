package dev.gangway.api.process;

/** How a process ended. Its {@code toString} finishes a sentence that starts with the process's name. */
public sealed interface Exit {
    default boolean isSuccess() {
        return this instanceof Code code && code.status() == 0;
    }

    /** It called exit. */
    record Code(int status) implements Exit {
        @Override
        public String toString() {
            return "exited with status " + status;
        }
    }

    /** A signal killed it. */
    record Signal(int number) implements Exit {
        @Override
        public String toString() {
            return "was killed by signal " + number;
        }
    }
}
