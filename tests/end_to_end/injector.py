import ctypes
import mmap

from rig.program import BUILD

FOREVER = 2**62


class Controls(ctypes.Structure):
    """The same as in fault_injector.cpp."""

    _fields_ = [
        (name, ctypes.c_int64)
        for name in ("writes", "fail_from", "fail_to", "error", "clock_step", "stall_loop", "stalled")
    ]

    def fail_writes(self, error, after=0, count=FOREVER):
        """With the error 0, the process is killed at that write."""
        self.error, self.fail_to, self.fail_from = error, 0, self.writes + after
        self.fail_to = self.fail_from + count

    def mend(self):
        self.fail_to = 0


def inject_into(daemon):
    path = daemon.config.with_name("controls")
    path.write_bytes(bytes(ctypes.sizeof(Controls)))
    daemon.environment |= {"LD_PRELOAD": str(BUILD / "libfault_injector.so"), "FAULT_CONTROLS": str(path)}
    with path.open("r+b") as file:
        return Controls.from_buffer(mmap.mmap(file.fileno(), 0))
