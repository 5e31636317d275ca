package dev.gangway.store.redis;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A way to a port on loopback that can be cut in silence: connections stay open, and what is sent is lost. */
final class Cable implements AutoCloseable {
    private final ServerSocket near = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile boolean cut;

    Cable(int farPort) throws IOException {
        threads.submit(() -> {
            while (true) {
                Socket client = near.accept();
                Socket server = new Socket(InetAddress.getLoopbackAddress(), farPort);
                sockets.addAll(List.of(client, server));
                threads.submit(() -> carry(client, server));
                threads.submit(() -> carry(server, client));
            }
        });
    }

    String url() {
        return "redis://127.0.0.1:" + near.getLocalPort();
    }

    void cut() {
        cut = true;
    }

    void mend() {
        cut = false;
    }

    @Override
    public void close() throws IOException {
        near.close();
        for (Socket socket : sockets) {
            socket.close();
        }
        threads.shutdown();
    }

    private boolean carry(Socket from, Socket to) throws IOException {
        try (to) {
            byte[] bytes = new byte[8192];
            for (int count; (count = from.getInputStream().read(bytes)) > 0; ) {
                if (!cut) {
                    to.getOutputStream().write(bytes, 0, count);
                }
            }
            return true;
        }
    }
}
