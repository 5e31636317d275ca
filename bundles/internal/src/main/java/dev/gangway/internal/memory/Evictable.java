package dev.gangway.internal.memory;

/** A cache that gives memory back when the budget is short. Any thread may call it. */
public interface Evictable {
    /** What its entries take. It must not wait for anything. */
    long bytes();

    /** How many entries it has dropped for want of room, under its own limit or the budget. */
    long evictions();

    /** Drops about this much of what is least wanted, and closes the accounts of those entries. */
    void evict(long bytes);
}
