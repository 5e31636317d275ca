package dev.gangway.store.redis;

import dev.gangway.api.store.Purge;
import dev.gangway.internal.io.Observers;

/** Tells this node's observers of the other nodes' purges. Whenever one may have been missed, everything is dropped. */
record PurgeReceiver(String node, Observers<Purge> observers) implements Subscriber.Listener {
    @Override
    public void onMessage(String text) {
        PurgeMessage message = PurgeMessage.parse(text);
        if (!message.node().equals(node)) {
            observers.tell(message.purge());
        }
    }

    @Override
    public void onGap() {
        observers.tell(new Purge.All());
    }
}
