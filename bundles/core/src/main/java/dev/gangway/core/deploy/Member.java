package dev.gangway.core.deploy;

import static java.lang.invoke.MethodType.methodType;

import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.util.stream.Stream;

/** A field, method or constructor that a class file uses. {@code descriptor} is its type as the JVM writes it (JVMS 4.3). */
record Member(String owner, String name, String descriptor) {
    /** Whether {@code type} declares or inherits it, for use from other packages. */
    boolean isOfferedBy(Class<?> type) {
        if (name.equals("<init>")) {
            return Stream.of(type.getDeclaredConstructors()).anyMatch(each -> matches(each, void.class));
        }
        Class<?> parent = type.isInterface() ? Object.class : type.getSuperclass();
        return Stream.of(type.getDeclaredMethods())
                        .filter(method -> method.getName().equals(name))
                        .anyMatch(method -> matches(method, method.getReturnType()))
                || Stream.of(type.getDeclaredFields())
                        .filter(field -> field.getName().equals(name) && isVisible(field.getModifiers()))
                        .anyMatch(field -> field.getType().descriptorString().equals(descriptor))
                || Stream.concat(Stream.ofNullable(parent), Stream.of(type.getInterfaces()))
                        .anyMatch(this::isOfferedBy);
    }

    private boolean matches(Executable code, Class<?> result) {
        return isVisible(code.getModifiers())
                && methodType(result, code.getParameterTypes())
                        .descriptorString()
                        .equals(descriptor);
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    @Override
    public String toString() {
        String member = name.equals("<init>") ? "new " + owner : owner + "." + name;
        return descriptor.startsWith("(") ? member + "(...)" : member;
    }
}
