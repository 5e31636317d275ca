package dev.gangway.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.net.InetAddress;
import java.net.URI;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import net.jr.fastcgi.impl.FastCGIHandler;
import net.jr.fastcgi.impl.RequestAdapter;
import net.jr.fastcgi.impl.ResponseAdapter;
import net.jr.fastcgi.impl.SingleConnectionFactory;

/** jFastCGI, a FastCGI client that owes nothing to Gangway or nginx. It speaks only TCP. */
public final class JFastCgi {
    /** Held so that its level lasts. jFastCGI logs every header. */
    private static final Logger LOG = Logger.getLogger("net.jr.fastcgi");

    private final int port;

    public JFastCgi(int port) {
        this.port = port;
        LOG.setLevel(Level.WARNING);
    }

    /** Headers are whole lines, as for {@link Client}. */
    public Reply get(String target, String... headers) {
        return send("GET", target, new byte[0], headers);
    }

    public Reply send(String method, String target, byte[] body, String... headers) {
        Map<String, String> named = new LinkedHashMap<>(Map.of("Host", "localhost"));
        Stream.of(headers).map(line -> line.split(": ", 2)).forEach(pair -> named.put(pair[0], pair[1]));
        FastCGIHandler handler = new FastCGIHandler();
        handler.setConnectionFactory(new SingleConnectionFactory(InetAddress.getLoopbackAddress(), port));
        handler.setKeepAlive(true);
        Answer answer = new Answer();
        return Folder.io(() -> {
            handler.service(new Question(method, URI.create(target), named, new ByteArrayInputStream(body)), answer);
            return answer.reply();
        });
    }

    /** What a servlet container would tell jFastCGI. */
    private record Question(String getMethod, URI target, Map<String, String> headers, ByteArrayInputStream body)
            implements RequestAdapter {
        @Override
        public InputStream getInputStream() {
            return body;
        }

        @Override
        public int getContentLength() {
            return body.available();
        }

        @Override
        public String getRequestURI() {
            return target.getRawPath();
        }

        @Override
        public String getQueryString() {
            return target.getRawQuery();
        }

        @Override
        public String getContextPath() {
            return "";
        }

        @Override
        public String getServletPath() {
            return target.getPath();
        }

        @Override
        public String getRealPath(String path) {
            return "/srv/webapp" + path;
        }

        @Override
        public String getProtocol() {
            return "HTTP/1.1";
        }

        @Override
        public String getServerName() {
            return "localhost";
        }

        @Override
        public int getServerPort() {
            return 80;
        }

        @Override
        public String getRemoteAddr() {
            return "127.0.0.1";
        }

        @Override
        public String getRemoteUser() {
            return null;
        }

        @Override
        public String getAuthType() {
            return null;
        }

        @Override
        public Enumeration<String> getHeaderNames() {
            return Collections.enumeration(headers.keySet());
        }

        @Override
        public String getHeader(String name) {
            return headers.get(name);
        }
    }

    private static final class Answer implements ResponseAdapter {
        private final StringBuilder headers = new StringBuilder();
        private final ByteArrayOutputStream body = new ByteArrayOutputStream();
        private int status = 200;

        @Override
        public void setStatus(int status) {
            this.status = status;
        }

        @Override
        public void sendError(int status) {
            setStatus(status);
        }

        @Override
        public void sendRedirect(String location) {
            addHeader("Location", location);
        }

        @Override
        public void addHeader(String name, String value) {
            headers.append(name).append(": ").append(value).append("\r\n");
        }

        @Override
        public OutputStream getOutputStream() {
            return body;
        }

        Reply reply() throws IOException {
            byte[] head = ("HTTP/1.1 " + status + "\r\n" + headers + "\r\n").getBytes(ISO_8859_1);
            return Reply.read(
                    new SequenceInputStream(
                            new ByteArrayInputStream(head), new ByteArrayInputStream(body.toByteArray())),
                    false);
        }
    }
}
