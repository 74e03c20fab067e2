"""Private. Runs jobs in worker processes, each job under a hard limit of time and memory.

The engine's own time limit is cooperative, and one huge multiplication can outlast it. A process can
always be killed. Workers are spawned and never forked, so that all systems behave alike.
"""

from __future__ import annotations

import atexit
import gc
import math
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import wait
from typing import Any, Generic, Literal, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

MEMORY_LIMIT = 2 * 2**30
_OBJECTS_A_COLLECTION = 50_000
_to_parent: Any = None


@dataclass(frozen=True)
class Stopped:
    """Stands for the result of a job that gave none. `interim` is the last value that it passed to `post`.

    The cause is "error" when the job raised an exception, or its process died for no known reason.
    """

    cause: Literal["time", "memory", "error"]
    message: str
    interim: Any = None
    traceback: str = ""


def hard_limit(timeout: float | None) -> float | None:
    """When to kill a job that was asked to stop by itself after `timeout` seconds."""
    return None if timeout is None else timeout * 1.1 + 2


def post(interim: object) -> None:
    """From within a job: record the best result so far, in case the job is stopped."""
    if _to_parent is not None:
        _to_parent.send(("interim", interim))


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spare_the_collector() -> None:
    """For a process that only works for a run, which waits for it to exit.

    Expressions are many and hold no cycles. Searching them for cycles at the usual pace, and several times
    at the exit, takes a fifth of an audit's time.
    """
    usual, *older = gc.get_threshold()
    gc.set_threshold(usual and max(usual, _OBJECTS_A_COLLECTION), *older)
    atexit.register(gc.freeze)


def run_jobs(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    seconds: float | None,
    memory: int = MEMORY_LIMIT,
    workers: int | None = None,
    progress: str | None = None,
) -> Generator[Result | Stopped, None, None]:
    """Yield `function(item)` for each item, in order, as soon as it is known.

    The function, the items and the results must be picklable. With `progress`, the name of one item,
    a terminal shows a progress bar. Closing the generator ends the workers.
    """
    with closing(Pool(function, seconds=seconds, memory=memory, workers=workers)) as pool:
        yield from pool.run(list(items), progress)


class Pool(Generic[Item, Result]):
    """Workers that serve one run after another, until it is closed. They start when they are needed."""

    def __init__(
        self,
        function: Callable[[Item], Result],
        *,
        seconds: float | None,
        memory: int = MEMORY_LIMIT,
        workers: int | None = None,
    ) -> None:
        self._new_worker = partial(_Worker, function, seconds, memory)
        self._size = min(workers or processors(), 60)  # Windows waits on at most 63 handles.
        self._workers: list[_Worker] = []

    def run(
        self, items: Iterable[Item], progress: str | None = None
    ) -> Generator[Result | Stopped, None, None]:
        """As `run_jobs`. While an iterator is making the items, this process counts as one of the workers."""
        source, is_making = enumerate(items), isinstance(items, Iterator)
        waiting = deque(() if is_making else source)
        finished: dict[int, Result | Stopped] = {}
        total, delivered = len(waiting), 0
        with ExitStack() as cleanup:
            bar = _progress_bar(progress if is_making or total > 1 else None, total, cleanup)
            while is_making or delivered < total:
                self._begin(waiting, self._size - is_making)
                if delivered in finished:
                    if bar is not None:
                        bar.clear()
                    yield finished.pop(delivered)
                    delivered += 1
                    continue
                if bar is not None:
                    bar.n, bar.total = delivered + len(finished), total
                    bar.refresh()
                if not is_making:
                    self._wait()
                elif (made := next(source, None)) is None:
                    is_making = False
                else:
                    waiting.append(made)
                    total += 1
                finished.update(ended for worker in self._busy if (ended := worker.poll()) is not None)

    def close(self) -> None:
        with _interrupts_held():
            for worker in self._workers:
                worker.end()

    @property
    def _busy(self) -> list[_Worker]:
        return [worker for worker in self._workers if worker.job is not None]

    def _begin(self, waiting: deque[tuple[int, Item]], at_once: int) -> None:
        self._workers = [worker for worker in self._workers if worker.alive]
        while waiting and len(self._busy) < at_once:
            if len(self._busy) == len(self._workers):
                with _interrupts_held():
                    self._workers.append(self._new_worker())
            next(worker for worker in self._workers if worker.job is None).begin(*waiting.popleft())

    def _wait(self) -> None:
        """A little, for a job to end."""
        left = (worker.deadline - time.monotonic() for worker in self._busy)
        wait([worker.pipe for worker in self._busy], max(0, min(1, *left)))


def end_tracker() -> None:
    """End the helper process of `multiprocessing`, which would otherwise outlive the command by a moment."""
    from multiprocessing import resource_tracker

    # It ends only once no child holds its pipe, and Python has no public way to wait for it.
    if not multiprocessing.active_children():
        with suppress(AttributeError, OSError, TypeError):
            resource_tracker._resource_tracker._stop()  # type: ignore[attr-defined]


def _progress_bar(unit: str | None, total: int, cleanup: ExitStack) -> Any:
    if unit is None or not sys.stderr.isatty():
        return None
    from tqdm import tqdm

    return cleanup.enter_context(tqdm(total=total, unit=unit, leave=False, dynamic_ncols=True))


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put Ctrl-C off until the block ends. A worker started within it never sees one."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    # Starting the tracker lifts the block, so that has to happen first.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    """The parent's handle on one process."""

    def __init__(self, function: Callable[[Any], Any], seconds: float | None, memory: int) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.job: int | None = None
        self.deadline = math.inf
        self.alive = True
        self._seconds, self._memory, self._interim = seconds, memory, None
        self._process = context.Process(target=_serve, args=(theirs, function, seconds, memory), daemon=True)
        self._process.start()
        theirs.close()

    def begin(self, job: int, item: object) -> None:
        self.job, self.deadline, self._interim = job, math.inf, None
        with suppress(OSError):  # `poll` reports a worker that has died.
            self.pipe.send(item)

    def poll(self) -> tuple[int, Any] | None:
        """The job's number and its result, once it has ended."""
        try:
            while self.pipe.poll():
                kind, value = self.pipe.recv()
                if kind == "started":
                    self.deadline = time.monotonic() + (self._seconds or math.inf)
                elif kind == "interim":
                    self._interim = value
                elif kind == "result":
                    return self._release(value)
                else:
                    return self._stop(kind, *value)
        except (EOFError, OSError):
            return self._died()
        return self._stop("time") if time.monotonic() >= self.deadline else None

    def end(self) -> None:
        if self.alive:
            self._process.kill()
            self._process.join()
            self.pipe.close()
            self.alive = False

    def _release(self, result: Any) -> tuple[int, Any]:
        job, self.job = self.job, None
        assert job is not None
        return job, result

    def _stop(self, cause: Any, message: str = "", trace: str = "") -> tuple[int, Any]:
        if cause != "error":
            self.end()
            message = "time ran out" if cause == "time" else f"memory ran out at {self._memory >> 20:,} MB"
        return self._release(Stopped(cause, message, self._interim, trace))

    def _died(self) -> tuple[int, Any]:
        self._process.join(1)
        status = self._process.exitcode
        self.end()
        if time.monotonic() >= self.deadline or (sys.platform != "win32" and status == -signal.SIGALRM):
            return self._stop("time")
        # GMP and FLINT abort when they cannot allocate, and the system kills a process that takes too much.
        if sys.platform != "win32" and status in (-signal.SIGABRT, -signal.SIGKILL):
            return self._stop("memory")
        return self._stop("error", f"a worker process died with status {status}")


def _serve(pipe: Any, function: Callable[[Any], Any], seconds: float | None, memory: int) -> None:
    global _to_parent
    _to_parent = pipe
    _confine(memory)
    spare_the_collector()
    with suppress(EOFError, OSError):
        while True:
            item = pipe.recv()
            pipe.send(("started", None))
            # Should the parent be killed, a job deep in compiled code still ends.
            _set_alarm(math.ceil(seconds) + 5 if seconds and seconds < 10**8 else 0)
            reply = _attempt(function, item)
            _set_alarm(0)
            pipe.send_bytes(reply)


def _attempt(function: Callable[[Any], Any], item: object) -> bytes:
    try:
        return pickle.dumps(("result", function(item)))
    except MemoryError:
        return pickle.dumps(("memory", ()))
    except Exception as error:
        return pickle.dumps(("error", (f"{type(error).__name__}: {error}", traceback.format_exc())))


def _confine(memory: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # A library's dying words must not end up among the command's JSON.
    with open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
        os.dup2(nowhere.fileno(), 2)
    if sys.platform != "win32":
        import resource

        for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, memory)):
            with suppress(ValueError, OSError):  # A lower limit is in force, or the system has none.
                resource.setrlimit(limit, (most, most))


def _exit_with_parent() -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)


def _set_alarm(seconds: int) -> None:
    if sys.platform != "win32":
        signal.alarm(seconds)
