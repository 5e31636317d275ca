package dev.gangway.console.admin;

import dev.gangway.api.site.Listener;
import java.io.Closeable;
import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;

/** The admin listener's socket. Jetty borrows it, and closes it when it stops; it is then opened again in its place. */
final class AdminSocket implements Closeable {
    private final Selector selector = Selector.open();
    private final SocketAddress address;
    private ServerSocketChannel channel;
    private boolean taken;
    private boolean closed;

    /** What it throws has the cause and the remedy as its message. */
    AdminSocket(SocketAddress wanted) throws IOException {
        try {
            channel = bind(wanted);
        } catch (IOException e) {
            selector.close();
            throw new IOException(
                    Listener.spell(wanted) + ": " + e.getMessage() + "; stop what is using it, or name another address",
                    e);
        }
        address = channel.getLocalAddress();
        channel.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT);
    }

    SocketAddress address() {
        return address;
    }

    /** Waits until there is a connection to accept, and leaves it there. False if the socket is closed first. */
    boolean awaitConnection() throws IOException {
        try (selector) {
            int ready;
            do {
                ready = selector.select();
            } while (ready == 0);
            return true;
        } catch (ClosedSelectorException e) {
            return false;
        }
    }

    synchronized ServerSocketChannel take() throws IOException {
        taken = true;
        if (!closed && !channel.isOpen()) {
            channel = bind(address);
        }
        return channel;
    }

    /** Connections that nobody will accept are better refused than left waiting. */
    synchronized void closeUnlessTaken() throws IOException {
        if (!taken) {
            close();
        }
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        selector.close();
        channel.close();
    }

    private static ServerSocketChannel bind(SocketAddress address) throws IOException {
        boolean four = ((InetSocketAddress) address).getAddress() instanceof Inet4Address;
        var opened = ServerSocketChannel.open(four ? StandardProtocolFamily.INET : StandardProtocolFamily.INET6);
        try {
            return opened.bind(address);
        } catch (IOException e) {
            opened.close();
            throw e;
        }
    }
}
