package dev.gangway.launcher.linux;

import com.sun.jna.Native;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Memory that both Java and C can reach. Java's side is a plain buffer, so using it costs no native call. */
public record NativeBuffer(ByteBuffer bytes, long address) {
    /** What a pipe holds, so that one call can fill or empty it. */
    public static final int SIZE = 64 * 1024;

    private static final ThreadLocal<NativeBuffer> OWN = ThreadLocal.withInitial(() -> allocate(SIZE));

    /** Zeroed memory, which is freed once the result is unreachable. */
    public static NativeBuffer allocate(int size) {
        ByteBuffer bytes = ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
        return new NativeBuffer(bytes, Pointer.nativeValue(Native.getDirectBufferPointer(bytes)));
    }

    /** The calling thread's. Nothing may be kept in it across a call to other code. */
    public static NativeBuffer own() {
        return OWN.get();
    }

    /** A copy of the first {@code length} bytes. */
    public byte[] copy(int length) {
        byte[] copy = new byte[length];
        bytes.get(0, copy);
        return copy;
    }
}
