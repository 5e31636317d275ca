package dev.gangway.api.process;

/** Is told when some work has to wait for its turn, and may refuse it. Work that starts at once tells it nothing. */
public interface QueueObserver {
    /** One that lets everything wait. */
    QueueObserver NONE = new QueueObserver() {
        @Override
        public void enqueued() {}

        @Override
        public void dequeued() {}
    };

    /** It is about to wait. If this throws, the work fails with what was thrown instead. */
    void enqueued();

    /** Its turn has come, on any thread. If this throws, the work fails with what was thrown, and the turn passes on. */
    void dequeued();
}
