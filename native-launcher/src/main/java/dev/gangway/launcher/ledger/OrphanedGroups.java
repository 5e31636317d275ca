package dev.gangway.launcher.ledger;

import static dev.gangway.launcher.linux.Libc.SIGKILL;
import static dev.gangway.launcher.linux.Libc.SIGTERM;
import static dev.gangway.launcher.linux.Libc.kill;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends the process groups that a killed daemon left, where it can be proved that they are the same groups. */
final class OrphanedGroups {
    private static final Logger LOG = LoggerFactory.getLogger(OrphanedGroups.class);

    /** Version 1 noted a group once, just after its leader had started: within so many clock ticks. */
    private static final int NOTED_WITHIN = 200;

    private OrphanedGroups() {}

    /** Blocks for {@code grace} at most. {@code home} is the site's folder. */
    static void end(ProcessLedger.Contents ledger, Path home, Duration grace) {
        if (ledger.seen().isEmpty()) {
            return;
        }
        Optional<String> doubt = doubt(ledger);
        if (doubt.isPresent()) {
            LOG.warn(
                    "the process ledger lists {} groups, but {}; none is signalled",
                    ledger.seen().size(),
                    doubt.get());
            return;
        }
        Map<Integer, List<ProcessStat>> listed = ProcessStat.all().stream()
                .filter(process -> ledger.seen().containsKey(process.group()))
                .collect(Collectors.groupingBy(ProcessStat::group));
        Set<Integer> ours = new TreeSet<>();
        Set<Integer> others = new TreeSet<>();
        listed.forEach((group, members) -> {
            long seen = ledger.seen().getOrDefault(group, -1L);
            boolean proved = ledger.writer()
                    .map(writer -> isFrom(writer, members, seen))
                    .orElseGet(() -> isFromSite(home, members, seen));
            (proved ? ours : others).add(group);
        });
        if (!others.isEmpty()) {
            LOG.warn(
                    "the process groups {} cannot be proved to be those that the last run left, and are left alone",
                    others);
        }
        if (!ours.isEmpty()) {
            LOG.warn("the last run did not stop cleanly; ending the {} process groups that it left", ours.size());
            end(ours, grace);
        }
    }

    /** Why nothing in the ledger can be trusted here, if that is so. */
    private static Optional<String> doubt(ProcessLedger.Contents ledger) {
        LedgerWriter self;
        try {
            self = LedgerWriter.current();
        } catch (IOException e) {
            return Optional.of("/proc cannot be read (" + e.getMessage() + ")");
        }
        if (self.pid() != ProcessHandle.current().pid()) {
            return Optional.of("/proc is that of another pid namespace");
        } else if (ledger.writer()
                .filter(writer -> !writer.sharesNamespacesWith(self))
                .isPresent()) {
            return Optional.of("it was written in another pid or time namespace");
        }
        return ledger.writer()
                .filter(LedgerWriter::isRunning)
                .map(writer -> "the daemon that wrote it is still running");
    }

    /**
     * A group's number may have been given out again, but only after the group was empty. So it is still the old group if
     * it has no younger leader, and a member that started in the daemon's session before the group was last seen.
     */
    private static boolean isFrom(LedgerWriter writer, List<ProcessStat> members, long seen) {
        return leader(members).filter(leader -> leader.started() > seen).isEmpty()
                && members.stream()
                        .anyMatch(member -> member.session() == writer.session()
                                && member.started() >= writer.started()
                                && member.started() <= seen);
    }

    /**
     * Version 1 does not say where its numbers hold, so the processes must show whose they are. A leader must have started
     * just as it was noted, and work in the site or have Gangway's variables. A job that has lost its leader needs both.
     */
    private static boolean isFromSite(Path home, List<ProcessStat> members, long seen) {
        if (members.stream().anyMatch(member -> member.session() == member.group() || hasLiveDaemon(member))) {
            return false;
        }
        return leader(members)
                .map(leader -> leader.started() <= seen
                        && leader.started() >= seen - NOTED_WITHIN
                        && (leader.worksUnder(home) || hasOurVariables(leader)))
                .orElseGet(() -> members.stream()
                        .anyMatch(job -> job.started() <= seen && job.worksUnder(home) && hasOurVariables(job)));
    }

    private static boolean hasOurVariables(ProcessStat process) {
        return ProcessStat.words(process.pid(), "environ").stream()
                .anyMatch(variable -> variable.startsWith("SERVER_SOFTWARE=Gangway/")
                        || variable.startsWith("PGI_REVISION=")
                        || variable.startsWith("GATEWAY_INTERFACE="));
    }

    private static boolean hasLiveDaemon(ProcessStat process) {
        return ProcessStat.words(process.parent(), "cmdline").contains("dev.gangway.cli.Main");
    }

    private static Optional<ProcessStat> leader(List<ProcessStat> members) {
        return members.stream().filter(member -> member.pid() == member.group()).findFirst();
    }

    /** A group that has once been seen empty is not signalled again. */
    private static void end(Set<Integer> groups, Duration grace) {
        groups.forEach(group -> kill(-group, SIGTERM));
        ProcessGroups.await(grace, () -> {
            groups.retainAll(ProcessStat.all().stream().map(ProcessStat::group).collect(Collectors.toSet()));
            return groups.isEmpty();
        });
        groups.forEach(group -> kill(-group, SIGKILL));
    }
}
