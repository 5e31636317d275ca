package dev.gangway.console.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.internal.site.Control;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceRegistration;

/** One operator's Gogo session, which keeps their variables from line to line. */
final class Shell implements AutoCloseable {
    private final Transcript transcript = new Transcript();
    private final CommandSession session;
    private final ServiceRegistration<Converter> converter;

    Shell(BundleContext context) {
        converter = context.registerService(Converter.class, new BundleConverter(context), null);
        CommandProcessor gogo = context.getService(context.getServiceReference(CommandProcessor.class));
        session = gogo.createSession(InputStream.nullInputStream(), transcript, transcript);
        session.put("SCOPE", "gangway:*");
    }

    Control.Answer run(String line) {
        try {
            Object result = session.execute(line);
            return new Control.Answer(
                    true, transcript.take() + (result == null ? "" : session.format(result, Converter.INSPECT)));
        } catch (Exception e) {
            return new Control.Answer(false, transcript.take() + requireNonNullElse(e.getMessage(), e.toString()));
        }
    }

    @Override
    public void close() {
        session.close();
        try {
            converter.unregister();
        } catch (IllegalStateException goneWithTheBundle) {
            // The console was stopped or updated, perhaps from this very shell.
        }
    }

    /** What a line prints. More than an answer can hold is dropped. */
    private static final class Transcript extends ByteArrayOutputStream {
        @Override
        public synchronized void write(int octet) {
            write(new byte[] {(byte) octet}, 0, 1);
        }

        @Override
        public synchronized void write(byte[] bytes, int start, int length) {
            super.write(bytes, start, Math.min(length, Control.LONGEST - count));
        }

        synchronized String take() {
            String text = toString(UTF_8);
            reset();
            return text;
        }
    }
}
