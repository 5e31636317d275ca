package dev.gangway.api.memory;

import java.nio.ByteBuffer;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * What one holder, such as a request or a connection, has taken from the daemon's memory budget. Charge before allocating,
 * wherever the size is known. A charge is refused if the account has closed, or if the budget is short and this holder is
 * the one that should give way; the holder must then let go at once. Any thread may use an account.
 *
 * <p>This is a class and not an interface because plug-ins have been compiled against it as one.
 */
@ProviderType
public abstract class MemoryAccount implements AutoCloseable {
    protected MemoryAccount() {}

    /** Takes {@code bytes} more, or throws {@link MemoryShortage}. */
    public void charge(long bytes) {
        if (!tryCharge(bytes)) {
            throw new MemoryShortage();
        }
    }

    /** Takes {@code bytes} more, and tells whether it could. A negative number gives back. */
    public abstract boolean tryCharge(long bytes);

    public void release(long bytes) {
        tryCharge(-bytes);
    }

    /**
     * Holds an object that others may hold too, until this account closes. However many do, it is paid for once.
     *
     * @throws MemoryShortage if the charge is refused
     */
    public abstract void pin(Object object, long bytes);

    /** Pins the whole arrays behind these buffers, and tells whether it could. */
    public abstract boolean tryPin(List<ByteBuffer> buffers);

    /** Returns all that the account holds to the budget. */
    @Override
    public abstract void close();
}
