package dev.gangway.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;

/** {@link Octets} in an MVStore page. Its own string type allocates whatever length a damaged page names. */
final class OctetsType extends BasicDataType<String> {
    private static final int OVERHEAD = 48;

    @Override
    public int getMemory(String octets) {
        return OVERHEAD + octets.length();
    }

    @Override
    public void write(WriteBuffer page, String octets) {
        page.putVarInt(octets.length()).put(Octets.bytes(octets));
    }

    @Override
    public String read(ByteBuffer page) {
        int length = DataUtils.readVarInt(page);
        if (length < 0 || length > page.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[length];
        page.get(bytes);
        return new String(bytes, ISO_8859_1);
    }

    @Override
    public int compare(String one, String other) {
        return one.compareTo(other);
    }

    @Override
    public String[] createStorage(int size) {
        return new String[size];
    }
}
