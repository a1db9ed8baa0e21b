"""without_pidfd.py ERRNO PROGRAM...: runs the program where pidfd_open fails with that error."""
import ctypes
import errno
import os
import struct
import sys

PIDFD_OPEN = 434
LOAD_CALL, JUMP_IF_EQUAL, RETURN, FAIL_WITH, ALLOW = 0x20, 0x15, 0x06, 0x50000, 0x7fff0000
NO_NEW_PRIVILEGES, SET_SECCOMP, FILTER = 38, 22, 2

error = getattr(errno, sys.argv[1])
steps = [(LOAD_CALL, 0, 0, 0), (JUMP_IF_EQUAL, 0, 1, PIDFD_OPEN), (RETURN, 0, 0, FAIL_WITH | error),
         (RETURN, 0, 0, ALLOW)]
code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
libc = ctypes.CDLL(None, use_errno=True)
assert libc.prctl(NO_NEW_PRIVILEGES, *map(ctypes.c_ulong, (1, 0, 0, 0))) == 0
assert libc.prctl(SET_SECCOMP, FILTER, struct.pack("HP", len(steps), ctypes.addressof(code))) == 0
assert libc.syscall(PIDFD_OPEN, os.getpid(), 0) == -1 and ctypes.get_errno() == error
os.execvp(sys.argv[2], sys.argv[2:])
