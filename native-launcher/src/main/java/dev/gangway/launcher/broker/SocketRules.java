package dev.gangway.launcher.broker;

import java.nio.file.Path;
import java.util.function.Predicate;

/**
 * Which Unix sockets a program may connect to.
 *
 * @param allowsPath judges a socket by its real path
 * @param isDaemonsName tells the daemon's own sockets by the name that they were bound with. A program that may write to their
 *     folder can move them to another path, but cannot change that name.
 */
public record SocketRules(Predicate<Path> allowsPath, Predicate<Path> isDaemonsName) {}
