package dev.gangway.api.web;

import dev.gangway.api.memory.MemoryAccount;
import java.util.ServiceLoader;
import java.util.function.Supplier;

/**
 * Opens the accounts of requests that no listener has made. The memory budget is no part of the API, so ServiceLoader finds
 * its class of account, once.
 */
final class UncutAccounts {
    private static final Supplier<MemoryAccount> BUDGET =
            ServiceLoader.load(MemoryAccount.class, MemoryAccount.class.getClassLoader()).stream()
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException("a Request cannot be made without a MemoryAccount,"
                            + " because the memory budget is missing; add dev.gangway.internal.jar to the class path"));

    private UncutAccounts() {}

    static MemoryAccount open() {
        return BUDGET.get();
    }
}
