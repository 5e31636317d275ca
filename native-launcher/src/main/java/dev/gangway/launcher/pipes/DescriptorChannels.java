package dev.gangway.launcher.pipes;

import dev.gangway.launcher.linux.Descriptor;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.nio.channels.SelectableChannel;
import java.util.Optional;
import jdk.nio.Channels;

/** Makes a descriptor of libc's into a channel that Java's selectors can wait for. */
final class DescriptorChannels {
    private DescriptorChannels() {}

    /**
     * The channel takes over {@code descriptor}, and closes it once no selector holds it. There is none without the module
     * jdk.net, or unless java.io has been opened, as {@code java.options} does: Java has no public way to number a FileDescriptor.
     */
    static Optional<SelectableChannel> of(Descriptor descriptor) throws IOException {
        if (ModuleLayer.boot().findModule("jdk.net").isEmpty()) {
            return Optional.empty();
        }
        FileDescriptor file = new FileDescriptor();
        try {
            Field number = FileDescriptor.class.getDeclaredField("fd");
            number.setAccessible(true);
            number.setInt(file, descriptor.number());
        } catch (ReflectiveOperationException | InaccessibleObjectException closed) {
            return Optional.empty();
        }
        return Optional.of(new Closer(descriptor).open(file));
    }

    private record Closer(Descriptor descriptor) implements Channels.SelectableChannelCloser {
        /** Here, so that the outer class links without jdk.net. */
        SelectableChannel open(FileDescriptor file) throws IOException {
            return Channels.readWriteSelectableChannel(file, this).configureBlocking(false);
        }

        @Override
        public void implCloseChannel(SelectableChannel channel) {
            if (!channel.isRegistered()) {
                implReleaseChannel(channel);
            }
        }

        @Override
        public synchronized void implReleaseChannel(SelectableChannel channel) {
            descriptor.close();
        }
    }
}
