package dev.gangway.core.deploy;

import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Collections;

/**
 * Deregisters the drivers that the parent of its own class loader defined. {@code DriverManager} shows a caller only the
 * drivers whose classes it can see, so {@link JdbcDrivers} runs a copy of this class from a child of the jar's loader.
 */
public final class JdbcDeregistration implements Runnable {
    @Override
    public void run() {
        ClassLoader jar = getClass().getClassLoader().getParent();
        // Listing the drivers initialises their namesakes in this jar, which then register too.
        DriverManager.getDrivers();
        for (Driver driver : Collections.list(DriverManager.getDrivers())) {
            try {
                if (jar.equals(driver.getClass().getClassLoader())) {
                    DriverManager.deregisterDriver(driver);
                }
            } catch (SQLException e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
