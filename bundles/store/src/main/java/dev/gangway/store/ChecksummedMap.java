package dev.gangway.store;

import dev.gangway.api.text.Octets;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.zip.CRC32C;
import org.h2.mvstore.Cursor;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * A sorted map of {@link Octets} in an MVStore, with the checksums that MVStore lacks. For one thread.
 *
 * <pre>
 * KEY   →  CRC VALUE          CRC is 8 hex digits: the CRC-32C of the key and the value
 * head  →  CRC COMMIT SUM     16 hex digits each: the number of commits, and the sum of all other records' CRCs
 * </pre>
 */
final class ChecksummedMap {
    static final int FORMAT = 1;

    private static final String HEAD = "head";
    private static final int CRC_DIGITS = 8;
    private static final int LONG_DIGITS = 16;
    private static final HexFormat HEX = HexFormat.of();

    private final MVStore store;
    private final MVMap<String, String> map;
    private long commits;
    private long sum;

    ChecksummedMap(MVStore store) {
        this.store = store;
        OctetsType octets = new OctetsType();
        map = store.openMap(
                "records", new MVMap.Builder<String, String>().keyType(octets).valueType(octets));
        get(HEAD).ifPresent(head -> {
            commits = HexFormat.fromHexDigitsToLong(head, 0, LONG_DIGITS);
            sum = HexFormat.fromHexDigitsToLong(head, LONG_DIGITS, 2 * LONG_DIGITS);
        });
    }

    long commits() {
        return commits;
    }

    Optional<String> get(String key) {
        return Optional.ofNullable(map.get(key)).map(stored -> checked(key, stored));
    }

    void put(String key, String value) {
        String stored = withCrc(key, value);
        sum += crc(stored) - crc(map.put(key, stored));
    }

    boolean remove(String key) {
        String stored = map.remove(key);
        sum -= crc(stored);
        return stored != null;
    }

    /** Visits the records whose keys start with {@code prefix}, and gives the keys without it. */
    void forEach(String prefix, BiConsumer<String, String> visitor) {
        Cursor<String, String> cursor = map.cursor(prefix, prefix + Character.MAX_VALUE, false);
        while (cursor.hasNext()) {
            String key = cursor.next();
            visitor.accept(key.substring(prefix.length()), checked(key, cursor.getValue()));
        }
    }

    /** How many keys start with {@code prefix}. */
    long count(String prefix) {
        return countBelow(prefix + Character.MAX_VALUE) - countBelow(prefix);
    }

    /** Returns once every change is on disk. */
    void commit() {
        map.put(HEAD, withCrc(HEAD, HEX.toHexDigits(++commits) + HEX.toHexDigits(sum)));
        store.commit();
        store.sync();
    }

    /** Reads everything, and throws if a record is changed, missing or out of reach. */
    void verify() {
        long found = 0;
        for (String key : map.keySet()) {
            String stored = map.get(key);
            if (stored == null) {
                throw new IllegalStateException("a record is missing from the index");
            }
            checked(key, stored);
            found += key.equals(HEAD) ? 0 : crc(stored);
        }
        if (commits == 0 || found != sum) {
            throw new IllegalStateException("records are missing");
        }
    }

    private long countBelow(String key) {
        long index = map.getKeyIndex(key);
        return index < 0 ? -index - 1 : index;
    }

    private static String withCrc(String key, String value) {
        CRC32C crc = new CRC32C();
        crc.update(Octets.bytes(key));
        crc.update(Octets.bytes(value));
        return HEX.toHexDigits((int) crc.getValue()) + value;
    }

    private static long crc(@Nullable String stored) {
        return stored == null ? 0 : HexFormat.fromHexDigitsToLong(stored, 0, CRC_DIGITS);
    }

    private static String checked(String key, String stored) {
        String value = stored.substring(Math.min(CRC_DIGITS, stored.length()));
        if (!withCrc(key, value).equals(stored)) {
            throw new IllegalStateException("a record fails its checksum");
        }
        return value;
    }
}
