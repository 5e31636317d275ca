package dev.gangway.gopher.tls;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.PublicKey;

/** As much of DER (X.690) as it takes to put an old-style private key into PKCS #8, the only form that Java reads. */
final class Der {
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;
    private static final byte[] VERSION_0 = {0x02, 0x01, 0x00};

    private Der() {}

    /** RFC 5208's PrivateKeyInfo for a PKCS #1 or SEC 1 key. It names the algorithm as the public key does. */
    static byte[] pkcs8(byte[] key, PublicKey publicKey) {
        ByteBuffer info = ByteBuffer.wrap(publicKey.getEncoded());
        enter(info);
        int start = info.position();
        int length = enter(info);
        ByteArrayOutputStream fields = new ByteArrayOutputStream();
        fields.writeBytes(VERSION_0);
        fields.write(info.array(), start, info.position() + length - start);
        fields.writeBytes(value(OCTET_STRING, key));
        return value(SEQUENCE, fields.toByteArray());
    }

    /** Moves past a tag and its length, and returns the length. */
    private static int enter(ByteBuffer bytes) {
        bytes.get();
        int first = Byte.toUnsignedInt(bytes.get());
        int length = first < 0x80 ? first : 0;
        for (int more = first - 0x80; more > 0; more--) {
            length = (length << 8) | Byte.toUnsignedInt(bytes.get());
        }
        return length;
    }

    private static byte[] value(int tag, byte[] content) {
        ByteArrayOutputStream value = new ByteArrayOutputStream();
        value.write(tag);
        int lengthBytes = (Integer.SIZE + 7 - Integer.numberOfLeadingZeros(content.length)) / 8;
        if (content.length >= 0x80) {
            value.write(0x80 + lengthBytes);
        }
        for (int i = Math.max(lengthBytes, 1) - 1; i >= 0; i--) {
            value.write(content.length >> (8 * i));
        }
        value.writeBytes(content);
        return value.toByteArray();
    }
}
