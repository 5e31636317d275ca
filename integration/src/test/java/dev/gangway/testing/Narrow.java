package dev.gangway.testing;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;

/** Connections with a small window. The kernel buffers little for them, so what they do not read waits in the daemon. */
public final class Narrow {
    private Narrow() {}

    public static Socket socket(int port) {
        return Folder.io(() -> {
            Socket socket = new Socket();
            socket.setReceiveBufferSize(8 * 1024);
            socket.setSoTimeout((int) Patience.LIMIT.toMillis());
            socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            return socket;
        });
    }
}
