package dev.gangway.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import org.junit.jupiter.api.Test;

class ThreadsTest {
    /** Stands for a bundle that makes a pool grow. */
    public static final class Caller {
        public static Thread grow(ThreadFactory pool, Runnable task) {
            return pool.newThread(task);
        }
    }

    @Test
    void aThreadDoesNotKeepTheClassLoaderOfTheCodeThatMadeIt() throws Exception {
        List<Thread> pool = new ArrayList<>();
        WeakReference<ClassLoader> bundle = growFromAnotherLoader(pool);

        await().atMost(Duration.ofSeconds(60)).until(() -> {
            System.gc();
            return bundle.refersTo(null);
        });
        assertThat(pool).singleElement().extracting(Thread::getName).isEqualTo("gangway-test-1");
    }

    private static WeakReference<ClassLoader> growFromAnotherLoader(List<Thread> pool) throws Exception {
        URL[] classes = {Caller.class.getProtectionDomain().getCodeSource().getLocation()};
        try (URLClassLoader loader = new URLClassLoader(classes, null)) {
            Method grow =
                    loader.loadClass(Caller.class.getName()).getMethod("grow", ThreadFactory.class, Runnable.class);
            pool.add((Thread) grow.invoke(null, Threads.named("test"), (Runnable) () -> {}));
            return new WeakReference<>(loader);
        }
    }
}
