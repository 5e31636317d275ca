#!/usr/bin/env python3
"""under_unit.py 'CALLS' COMMAND...: runs COMMAND as systemd would with SystemCallFilter=CALLS and EPERM for the rest.

If LANDLOCK_WORDS is set, a Landlock ruleset of more words than that is refused, as by an older kernel: 1 has no TCP ports, and 2
no scopes.
"""
import ctypes
import errno
import os
import subprocess
import sys
from typing import Iterator

ALLOW = 0x7FFF0000
ERRNO = 0x00050000
GREATER = 6


def expand(name: str) -> Iterator[str]:
    if not name.startswith("@"):
        yield name
        return
    listing = subprocess.check_output(["systemd-analyze", "syscall-filter", name], text=True)
    for line in listing.splitlines()[1:]:
        if line.strip() and not line.strip().startswith("#"):
            yield from expand(line.strip())


seccomp = ctypes.CDLL("libseccomp.so.2")
seccomp.seccomp_init.restype = ctypes.c_void_p
rules = ctypes.c_void_p(seccomp.seccomp_init(ERRNO | errno.EPERM))
for word in sys.argv[1].split():
    for call in expand(word):
        seccomp.seccomp_rule_add(rules, ALLOW, seccomp.seccomp_syscall_resolve_name(call.encode()), 0)
if "LANDLOCK_WORDS" in os.environ:
    older = ctypes.c_void_p(seccomp.seccomp_init(ALLOW))
    too_long = (ctypes.c_uint64 * 3)(1 | GREATER << 32, 8 * int(os.environ["LANDLOCK_WORDS"]), 0)
    create = seccomp.seccomp_syscall_resolve_name(b"landlock_create_ruleset")
    if seccomp.seccomp_rule_add_array(older, ERRNO | errno.E2BIG, create, 1, too_long) or seccomp.seccomp_load(older):
        sys.exit("the older kernel's filter cannot be loaded")
if seccomp.seccomp_load(rules) != 0:
    sys.exit("the filter cannot be loaded")
os.execv(sys.argv[2], sys.argv[2:])
