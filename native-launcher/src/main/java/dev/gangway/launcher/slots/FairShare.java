package dev.gangway.launcher.slots;

import java.util.Optional;

/**
 * Who may have a free slot. A running program cannot be made to give its slot back, so fairness means keeping some free.
 * Busy owners have 13/16 of the slots between them. The rest go to whoever holds less than a third of what is still free, so
 * each newcomer leaves most of them to the next. The last 1/16 are only for owners that hold so little in all.
 *
 * @param slots {@code limits.processes}
 * @param free how many of them nobody holds
 * @param heldByBusy how many the {@linkplain #isBusy busy} owners hold
 */
record FairShare(int slots, int free, int heldByBusy) {
    static boolean isBusy(int held, int slots) {
        return held > slots / 32;
    }

    /**
     * @param byOwner how many slots the route or porthole holds
     * @param byProgram how many of those the program holds
     * @param most the owner's {@code processes}. If that is more than the busy may have, it may still have so many.
     */
    boolean allows(int byOwner, int byProgram, Optional<Integer> most) {
        if (free <= 0 || byOwner >= most.orElse(slots)) {
            return false;
        }
        int forBusy = slots - slots * 3 / 16;
        if (isLittle(byOwner) || most.orElse(0) > forBusy) {
            return true;
        }
        return free > slots / 16 && (isLittle(byProgram) || heldByBusy < forBusy);
    }

    private boolean isLittle(int held) {
        return held * 3 < free;
    }
}
