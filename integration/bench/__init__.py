"""The benchmark: servers on loopback, the loads to put on them, and the report."""
