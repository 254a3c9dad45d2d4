"""Calling a function in a process of its own, with limits on its memory and time.

A native library aborts the whole process when it cannot allocate. This uses `subprocess`, since a
fork is unsafe beside threads, and `multiprocessing` refuses to work in a Celery worker.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

Result = TypeVar("Result")
PATIENCE = 5  # The clock may run this many times the processor's seconds, on a busy machine.
_OUT_OF_MEMORY = 86  # An exit status.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import answer; answer()"


class OutOfMemoryError(Exception):
    """The function's, where a `MemoryError` would be the caller's own."""


class OutOfTimeError(Exception):
    pass


class CrashError(Exception):
    pass


def isolated(function: Callable[..., Result], *arguments: Any, memory: int, seconds: int) -> Result:
    """The process imports only the function's module. Whatever interrupts the wait ends it too."""
    try:
        ended = subprocess.run(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            input=pickle.dumps((memory, seconds)) + pickle.dumps((function, arguments)),
            capture_output=True,
            timeout=PATIENCE * seconds,
            env=os.environ | {"RUST_BACKTRACE": "0"},  # Writing one needs memory.
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise OutOfTimeError from None
    if ended.returncode:
        raise _cause(ended.returncode, ended.stderr[-2_000:].decode(errors="replace"))
    return cast(Result, pickle.loads(ended.stdout))


def _cause(status: int, said: str) -> Exception:
    name = next((one.name for one in signal.Signals if one == -status), "")
    if name == "SIGXCPU":
        return OutOfTimeError()
    if status == _OUT_OF_MEMORY or name == "SIGKILL" or "memory allocation of" in said:
        return OutOfMemoryError()
    if status == 1 or name in ("SIGTERM", "SIGINT", "SIGHUP"):  # No fault of the arguments.
        return RuntimeError(f"A child process ended with status {status}. {said}")
    return CrashError(said)


def answer() -> None:
    """The other process."""
    _limit(*pickle.load(sys.stdin.buffer))
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        function, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(function(*arguments), output)
    except MemoryError:
        os._exit(_OUT_OF_MEMORY)
    output.flush()


def _limit(memory: int, seconds: int) -> None:
    """Windows has none of these limits, which leaves the caller's clock."""
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_AS: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
    for kind, most in limits.items():
        soft, hard = resource.getrlimit(kind)
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (most if soft < 0 else min(most, soft), hard))
    with suppress(OSError):  # Where Linux runs short, it then ends this process first.
        Path("/proc/self/oom_score_adj").write_text("1000")

    def watch() -> None:
        while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < memory:
            time.sleep(0.02)
        os._exit(_OUT_OF_MEMORY)

    if sys.platform == "darwin":  # It ignores RLIMIT_AS, and counts `ru_maxrss` in bytes.
        threading.Thread(target=watch, daemon=True).start()
