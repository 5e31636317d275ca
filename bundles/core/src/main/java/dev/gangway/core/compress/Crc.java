package dev.gangway.core.compress;

/**
 * Works out the CRC-32 of two texts in a row from the CRC of each, without reading either.
 *
 * <p>A CRC is the remainder of a polynomial over GF(2). Appending n bytes multiplies the first text's remainder by x^8n, and adds the
 * second's. As in gzip, an int holds the coefficient of x^0 in its highest bit.
 */
final class Crc {
    private static final int POLYNOMIAL = 0xedb88320;
    private static final int ONE = 1 << 31;

    /** Element k is the factor for 2^k bytes. */
    private static final int[] FACTORS = new int[Integer.SIZE - 1];

    static {
        FACTORS[0] = ONE >>> 8;
        for (int k = 1; k < FACTORS.length; k++) {
            FACTORS[k] = multiply(FACTORS[k - 1], FACTORS[k - 1]);
        }
    }

    private Crc() {}

    /** Returns what {@link #append} needs to know of a second text of this length. */
    static int factor(int length) {
        int factor = ONE;
        for (int bits = length; bits != 0; bits &= bits - 1) {
            factor = multiply(factor, FACTORS[Integer.numberOfTrailingZeros(bits)]);
        }
        return factor;
    }

    static int append(int first, int second, int factorOfSecond) {
        return multiply(first, factorOfSecond) ^ second;
    }

    private static int multiply(int left, int right) {
        int product = 0;
        int shifted = right;
        for (int bits = left; bits != 0; bits <<= 1) {
            product ^= shifted & (bits >> 31);
            shifted = (shifted >>> 1) ^ (POLYNOMIAL & -(shifted & 1));
        }
        return product;
    }
}
