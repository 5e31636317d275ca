package dev.gangway.core.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The jar's own code is in {@code com.example.shop}. It is compiled against {@code org.gone}, and runs without. */
class MissingCodeCheckTest {
    private static final Map<String, String> OTHERS = Map.of(
            "org.gone.Tool", "public class Tool { public static final int SIZE = 3; public static void use() {} }",
            "org.gone.Note", "public @interface Note { enum Kind { A } Kind value(); }",
            "com.example.shop.Helper", "public class Helper { public static void use() { org.gone.Tool.use(); } }",
            "com.example.shop.shaded.Pool", "public class Pool { public static void use() { org.gone.Tool.use(); } }",
            "com.example.lib.Child", "public class Child extends org.gone.Tool {}",
            "com.example.lib.Engine",
                    """
                    public class Engine {
                        public static void run() {}
                        public static void extra(org.gone.Tool tool) { org.gone.Tool.use(); }
                    }
                    """);

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    void a() { org.gone.Tool.use(); }
                    Runnable a = () -> new org.gone.Tool();
                    void a() { com.example.shop.Helper.use(); }
                    Object a() { return new com.example.lib.Child(); }
                    """)
    void whatTheJarsOwnCodeUsesIsNeeded(String members) throws IOException {
        compile(members);

        assertThat(fault(List.of())).get().asString().startsWith("needs org.gone.Tool, which");
        assertThat(fault(List.of("org.gone."))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    void a() { com.example.lib.Engine.run(); }
                    void a() { com.example.shop.shaded.Pool.use(); }
                    @org.gone.Note(org.gone.Note.Kind.A) int a = org.gone.Tool.SIZE;
                    void a() throws Exception { Class.forName("org.gone.Note"); com.example.shop.Helper.use(); }
                    void a() { try { com.example.shop.Helper.use(); } catch (NoClassDefFoundError e) {} }
                    Object a(java.lang.invoke.MethodHandle any) throws Throwable { return any.invoke(new int[0].clone()); }
                    """)
    void whatMayNeverBeLoadedIsNot(String members) throws IOException {
        compile(members);

        assertThat(fault(List.of())).isEmpty();
    }

    @Test
    void aMethodThatThisVersionOfALibraryLacksIsNamed() throws IOException {
        compile("void a() { com.example.lib.Engine.run(); }");
        javac(Map.of("com.example.lib.Engine", "public class Engine { public static void run(int times) {} }"));

        assertThat(fault(List.of())).get().asString().startsWith("needs com.example.lib.Engine.run(...), which");
    }

    private void compile(String members) throws IOException {
        Map<String, String> all = new HashMap<>(OTHERS);
        all.put("com.example.shop.web.Main", "public class Main { " + members + " }");
        javac(all);
        Files.move(folder.resolve("classes/org"), folder.resolve("left-out"));
    }

    private void javac(Map<String, String> classes) throws IOException {
        List<String> arguments = new ArrayList<>(List.of(
                "-proc:none",
                "-cp",
                folder.toString(),
                "-d",
                folder.resolve("classes").toString()));
        for (Map.Entry<String, String> each : classes.entrySet()) {
            int dot = each.getKey().lastIndexOf('.');
            Path file = folder.resolve(each.getKey().substring(dot + 1) + ".java");
            Files.writeString(file, "package " + each.getKey().substring(0, dot) + "; " + each.getValue());
            arguments.add(file.toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
    }

    private Optional<String> fault(List<String> optional) throws IOException {
        try (var loader =
                new URLClassLoader(new URL[] {folder.resolve("classes").toUri().toURL()})) {
            return new MissingCodeCheck(new JarCode(loader, List.of("com.example.shop.web.Main")), optional)
                    .fault(Optional.empty())
                    .map(BadJar::reason);
        }
    }
}
