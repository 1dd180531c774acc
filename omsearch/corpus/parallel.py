"""Work in other processes: spread over all cores, or stopped when its time is up."""

import gc
import os
import pickle
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from itertools import chain, islice
from typing import Any, NoReturn, TypeVar, cast

from omsearch.errors import OmsearchError
from omsearch.time_limit import TimeLimit

Task = TypeVar("Task")
Result = TypeVar("Result")

_DIED = "a worker process died, perhaps for lack of memory"
_LONGEST_WAIT = 1e6  # Seconds. Timers refuse much more.
_work: Callable[[Any], object]  # In a worker, what it does with each task.


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def workers_for(paths: Iterable[str]) -> int:
    """Only this process can read its standard input and its pipes."""
    return cores() if all(os.path.isfile(path) or os.path.isdir(path) for path in paths) else 1


def in_parallel(
    work: Callable[[Task], Result], tasks: Iterable[Task], workers: int, forking: bool = False
) -> Generator[Result, None, None]:
    """Like `map`, and lazy. The workers end when the iterator is closed, or this process dies.

    With `forking`, the workers inherit `work`, so it may be a closure over much data. Only Linux
    forks safely; elsewhere, such work is done in this process.
    """
    tasks = iter(tasks)
    first = list(islice(tasks, workers))
    if len(first) < 2 or (forking and sys.platform != "linux"):
        yield from map(work, chain(first, tasks))
        return

    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    others = set(active_children())
    context = get_context("fork" if forking else None)
    with ProcessPoolExecutor(len(first), context, _start_worker, (work,)) as pool:
        try:
            running = deque(pool.submit(_do, task) for task in first)
            for task in tasks:
                running.append(pool.submit(_do, task))
                if len(running) > 4 * len(first):
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except BrokenProcessPool:
            raise OmsearchError(_DIED) from None
        except BaseException:
            for worker in set(active_children()) - others:
                worker.kill()
            raise


def _do(task: object) -> Any:
    return _work(task)


def _start_worker(work: Callable[[Any], object]) -> None:
    from multiprocessing import parent_process
    from threading import Thread

    global _work
    _work = work

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent reports it, and ends the workers.
    Thread(target=follow_parent, daemon=True).start()
    gc.freeze()  # Otherwise garbage collection would copy the pages shared with the parent.
    gc.set_threshold(100_000)  # Objects have no cycles; looking for some costs a third of the time.


def run_within(time_limit: TimeLimit, work: Callable[[], Result]) -> Result:
    """For work that cannot check the time itself, such as a query in Oxigraph.

    It runs in a fork of this process, which an alarm ends even if this process is gone by then.
    """
    if not time_limit.is_set:
        return work()
    seconds = min(time_limit.remaining(), _LONGEST_WAIT)
    if not hasattr(os, "fork"):
        return _in_thread(seconds, time_limit, work)
    reading, writing = os.pipe()
    if not (child := os.fork()):
        os.close(reading)
        _answer(writing, seconds, work)
    os.close(writing)
    try:
        with open(reading, "rb") as pipe:
            outcome = pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError):
        time_limit.check()
        raise OmsearchError(_DIED) from None
    finally:
        with suppress(ProcessLookupError, ChildProcessError):  # Where SIGCHLD is ignored.
            if not os.waitpid(child, os.WNOHANG)[0]:
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
    if isinstance(outcome, Exception):
        raise outcome
    return cast(Result, outcome)


def _answer(descriptor: int, seconds: float, work: Callable[[], object]) -> NoReturn:
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
        signal.setitimer(signal.ITIMER_REAL, seconds + 0.001)
        try:
            outcome = work()
        except Exception as error:
            outcome = error
        with open(descriptor, "wb") as pipe:
            pickle.dump(outcome, pipe)
    finally:
        os._exit(0)


def _in_thread(seconds: float, time_limit: TimeLimit, work: Callable[[], Result]) -> Result:
    """Windows has no fork. The caller gets its error in time, but the work itself goes on."""
    from concurrent.futures import Future
    from threading import Thread

    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    try:
        return future.result(seconds)
    except TimeoutError:
        raise time_limit.error() from None
