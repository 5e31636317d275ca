package dev.gangway.internal.process;

import org.osgi.annotation.versioning.ProviderType;

/** Notes what sandboxes refuse their programs, for {@code gangway render --denials}. It slows those programs, and allows them nothing. */
@ProviderType
public interface DenialWatch {
    /** Watches every confined program that is started from now on. */
    void watchDenials();

    /** For each such program, what it was refused and the {@code sandbox} line that would allow that, as TOML. It blocks. */
    String describeDenials();
}
