package dev.gangway.api.io;

/** Something set up that can be undone: a timer, an observer, a loan. Closing twice is harmless. */
public interface Subscription extends AutoCloseable {
    @Override
    void close();
}
