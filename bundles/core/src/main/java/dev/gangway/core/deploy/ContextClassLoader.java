package dev.gangway.core.deploy;

import java.util.concurrent.Callable;

/** Libraries find their own parts through the thread's class loader, so a jar's code runs with the jar's. */
final class ContextClassLoader {
    private ContextClassLoader() {}

    static <T> T call(ClassLoader loader, Callable<T> work) throws Exception {
        Thread self = Thread.currentThread();
        ClassLoader usual = self.getContextClassLoader();
        self.setContextClassLoader(loader);
        try {
            return work.call();
        } finally {
            self.setContextClassLoader(usual);
        }
    }
}
