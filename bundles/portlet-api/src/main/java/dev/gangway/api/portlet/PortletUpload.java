package dev.gangway.api.portlet;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.osgi.annotation.versioning.ProviderType;

/** A file that was sent in a form. It is not held in memory, and can be read until {@link Portlet#render} returns. */
@ProviderType
public interface PortletUpload {
    /** The name that the visitor claims for the file. It may be any text, so never use it as a path. */
    String filename();

    /** The media type that the visitor claims for the file. */
    String contentType();

    /** The file's length in bytes. */
    long size();

    /** Returns a new stream of the file's bytes. */
    InputStream open() throws IOException;

    /** Writes the file to {@code path}, and replaces what was there. */
    default void save(Path path) throws IOException {
        try (InputStream in = open();
                OutputStream out = Files.newOutputStream(path)) {
            in.transferTo(out);
        }
    }
}
