package dev.gangway.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A scripted porthole, or one path of the scripted back ends. It remembers its calls, and holds them until it is given a script. */
public final class Source<C extends Call> {
    private final List<C> calls = new ArrayList<>();
    private Consumer<C> script = call -> {};

    Source() {}

    /** Answers each call at once with status 200. A {@code #} in the body, unless it follows {@code --}, stands for the call's number. */
    public Source<C> answers(String body, String... headers) {
        return does(call -> call.answer(body.replaceAll("(?<!--)#", Integer.toString(call.number())), headers));
    }

    public Source<C> answers(int status, String body, String... headers) {
        return does(call -> call.answer(status, body, headers));
    }

    /** Leaves each call unanswered, for the test to answer by way of {@link #call} or {@link #last}. */
    public Source<C> holds() {
        return does(call -> {});
    }

    /** Gives each call to {@code script} as it arrives. */
    public Source<C> does(Consumer<C> script) {
        this.script = script;
        return this;
    }

    public List<C> calls() {
        return List.copyOf(calls);
    }

    public int count() {
        return calls.size();
    }

    /** The call with this {@link Call#number}. */
    public C call(int number) {
        assertThat(calls).as("the calls of the source").hasSizeGreaterThanOrEqualTo(Math.max(1, number));
        return calls.get(number - 1);
    }

    public C last() {
        return call(calls.size());
    }

    void receive(C call) {
        calls.add(call);
        call.number = calls.size();
        try {
            script.accept(call);
        } catch (RuntimeException | AssertionError e) {
            // Gangway would take the exception for a failure of the source, and might hide it behind a fallback.
            LogCapture.BUGS.add(e);
        }
    }
}
