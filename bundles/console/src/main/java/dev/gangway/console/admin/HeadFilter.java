package dev.gangway.console.admin;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds markup to the head that Felix writes for every page, since its branding can add nothing but a style sheet. */
final class HeadFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final String HEAD = "<head>";

    private final transient Supplier<String> markup;

    HeadFilter(Supplier<String> markup) {
        this.markup = markup;
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        chain.doFilter(request, new HttpServletResponseWrapper(response) {
            private @Nullable PrintWriter writer;

            @Override
            public PrintWriter getWriter() throws IOException {
                if (writer == null) {
                    boolean html = String.valueOf(getContentType()).startsWith("text/html");
                    writer = html ? new PrintWriter(new HeadWriter(super.getWriter())) : super.getWriter();
                }
                return writer;
            }
        });
    }

    private final class HeadWriter extends Writer {
        private final Writer out;
        private int matched;

        HeadWriter(Writer out) {
            this.out = out;
        }

        @Override
        public void write(char[] text, int offset, int length) throws IOException {
            int at = offset;
            while (matched < HEAD.length() && at < offset + length) {
                char next = text[at++];
                out.write(next);
                matched = next == HEAD.charAt(matched) ? matched + 1 : 0;
                if (matched == HEAD.length()) {
                    out.write(markup.get());
                }
            }
            out.write(text, at, offset + length - at);
        }

        @Override
        public void flush() throws IOException {
            out.flush();
        }

        @Override
        public void close() throws IOException {
            out.close();
        }
    }
}
