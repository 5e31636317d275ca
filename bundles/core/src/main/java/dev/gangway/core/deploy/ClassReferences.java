package dev.gangway.core.deploy;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The classes and members that one class file refers to, as its constant pool lists them (JVMS 4.4). Classes have their
 * binary names, such as {@code java.util.Map$Entry}.
 *
 * @param strings its string constants
 */
record ClassReferences(Set<String> classes, List<Member> members, Set<String> strings) {
    private static final int MAGIC = 0xCAFEBABE;

    private static final int UTF8 = 1;
    private static final int INTEGER = 3;
    private static final int FLOAT = 4;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int STRING = 8;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    private static final int INTERFACE_METHOD = 11;
    private static final int NAME_AND_TYPE = 12;
    private static final int METHOD_HANDLE = 15;
    private static final int METHOD_TYPE = 16;
    private static final int DYNAMIC = 17;
    private static final int INVOKE_DYNAMIC = 18;
    private static final int MODULE = 19;
    private static final int PACKAGE = 20;

    private static final Pattern CLASS_IN_DESCRIPTOR = Pattern.compile("L([\\w/$]++)[;<]");

    /** An entry of the pool: a text, or the indexes of up to two other entries. */
    private record Constant(int tag, String text, int first, int second) {
        static final Constant OTHER = new Constant(0, "", 0, 0);
    }

    /** Reads the start of a class file, and throws {@link IOException} if it is none. */
    static ClassReferences read(InputStream classFile) throws IOException {
        List<Constant> pool = readPool(new DataInputStream(classFile));
        Set<String> classes = new HashSet<>();
        List<Member> members = new ArrayList<>();
        Set<Integer> literals = new HashSet<>();
        for (Constant constant : pool) {
            switch (constant.tag()) {
                case STRING -> literals.add(constant.first());
                case CLASS -> classes.add(className(pool, constant));
                case FIELD, METHOD, INTERFACE_METHOD -> {
                    Constant nameAndType = at(pool, constant.second());
                    members.add(new Member(
                            className(pool, at(pool, constant.first())),
                            at(pool, nameAndType.first()).text(),
                            at(pool, nameAndType.second()).text()));
                }
                default -> {}
            }
        }
        // A class that is only the type of a field, a parameter or an array has no entry of its own, just a descriptor.
        for (int index = 0; index < pool.size(); index++) {
            Matcher type = CLASS_IN_DESCRIPTOR.matcher(pool.get(index).text());
            while (!literals.contains(index) && type.find()) {
                classes.add(type.group(1).replace('/', '.'));
            }
        }
        Set<String> strings = new HashSet<>();
        for (int literal : literals) {
            strings.add(at(pool, literal).text());
        }
        return new ClassReferences(classes, members, strings);
    }

    private static List<Constant> readPool(DataInputStream in) throws IOException {
        if (in.readInt() != MAGIC) {
            throw new IOException("it does not start as a class file does");
        }
        in.skipNBytes(4); // These are the minor and the major version.
        int count = in.readUnsignedShort();
        List<Constant> pool = new ArrayList<>(List.of(Constant.OTHER));
        while (pool.size() < count) {
            int tag = in.readUnsignedByte();
            pool.add(
                    switch (tag) {
                        case UTF8 -> new Constant(tag, in.readUTF(), 0, 0);
                        case CLASS, STRING -> new Constant(tag, "", in.readUnsignedShort(), 0);
                        case FIELD, METHOD, INTERFACE_METHOD, NAME_AND_TYPE ->
                            new Constant(tag, "", in.readUnsignedShort(), in.readUnsignedShort());
                        case METHOD_TYPE, MODULE, PACKAGE -> skip(in, 2);
                        case METHOD_HANDLE -> skip(in, 3);
                        case INTEGER, FLOAT, DYNAMIC, INVOKE_DYNAMIC -> skip(in, 4);
                        case LONG, DOUBLE -> skip(in, 8);
                        default -> throw new IOException("its constant pool has the unknown tag " + tag);
                    });
            if (tag == LONG || tag == DOUBLE) {
                pool.add(Constant.OTHER); // Each of these takes two indexes.
            }
        }
        return pool;
    }

    private static Constant skip(DataInputStream in, int bytes) throws IOException {
        in.skipNBytes(bytes);
        return Constant.OTHER;
    }

    private static String className(List<Constant> pool, Constant type) throws IOException {
        return at(pool, type.first()).text().replace('/', '.');
    }

    private static Constant at(List<Constant> pool, int index) throws IOException {
        if (index >= pool.size()) {
            throw new IOException("its constant pool has no entry " + index);
        }
        return pool.get(index);
    }
}
