"""Runs independent tasks on threads or on any executor, in order and in bounded memory."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import TypeAlias, TypeVar

import numpy as np

Task = TypeVar("Task")
Answer = TypeVar("Answer")

#: Called with the work done and the work in all.
Progress: TypeAlias = Callable[[int, int], None]

#: Tasks in flight: enough to keep a cluster busy, few enough to bound memory.
_WINDOW = 64


def in_order(
    work: Callable[[Task], Answer], tasks: Iterable[Task], executor: Executor | None, most_threads: int = 4
) -> Iterator[Answer]:
    """Yield each task's outcome in the order of the tasks, so that no sum depends on the number of workers."""
    # Once glibc has freed a block this large, it keeps each chunk's memory for the next, and does not ask for it anew.
    np.empty(4_000_000)
    pending: deque[Future[Answer]] = deque()
    with ExitStack() as stack:
        if executor is None:
            # Beyond a few threads, the interpreter's lock between NumPy calls takes back the gain.
            executor = stack.enter_context(ThreadPoolExecutor(min(os.cpu_count() or 1, most_threads)))
        try:
            for task in tasks:
                pending.append(executor.submit(work, task))
                if len(pending) >= _WINDOW:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()
