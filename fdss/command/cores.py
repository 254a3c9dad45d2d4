"""Sharing a batch among the machine's cores, with its results in order."""

import os
import signal
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, TypeVar

T = TypeVar("T")

# A forked process inherits the loaded kernels. Elsewhere forking is unsafe or not offered.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
WORTH_SHARING = 0.5 if START_METHOD == "fork" else 6.0  # Seconds of work.
CHUNK_SECONDS, LARGEST_CHUNK, TIMED = 0.1, 500, 8

_inherited: list[Callable[[range], Any]] = []


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def in_chunks(work: Callable[[range], T], count: int, jobs: int) -> Iterator[tuple[range, T]]:
    """The first few are done here: they load the kernels, and show how long the rest will take."""
    first, timed = range(min(count, 1)), range(1, min(count, 1 + TIMED))
    yield first, work(first)
    started = time.process_time()
    done = work(timed)
    each = max(time.process_time() - started, 1e-6) / TIMED
    yield timed, done
    size = int(min(max(CHUNK_SECONDS / each, 1), LARGEST_CHUNK))
    chunks = [range(at, min(at + size, count)) for at in range(1 + TIMED, count, size)]
    if min(jobs, len(chunks)) < 2 or each * count < WORTH_SHARING:
        yield from ((chunk, work(chunk)) for chunk in chunks)
    else:
        yield from _shared(work, chunks, min(jobs, len(chunks)))


def _shared(
    work: Callable[[range], T], chunks: list[range], jobs: int
) -> Iterator[tuple[range, T]]:
    sys.stdout.flush()  # Or each forked process would write what is waiting there again.
    with ProcessPoolExecutor(jobs, get_context(START_METHOD), _inherit, (work,)) as pool:
        waiting: deque[tuple[range, Future[T]]] = deque()
        for chunk in chunks:
            waiting.append((chunk, pool.submit(_do, chunk)))
            if len(waiting) > 2 * jobs:  # A slow reader of the output must not fill the memory.
                oldest, future = waiting.popleft()
                yield oldest, future.result()
        yield from ((chunk, future.result()) for chunk, future in waiting)


def _inherit(work: Callable[[range], Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The command answers Ctrl-C, once.
    _inherited.append(work)


def _do(chunk: range) -> Any:
    return _inherited[0](chunk)
