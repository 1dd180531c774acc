"""Processes that do the server's work, since only a process can be stopped in mid-query.

Forking is unsafe once the server has threads and clients. So at its start it forks one process, the
*nursery*, whose only job is to fork workers. A worker starts in milliseconds, and shares the open
corpus without copying it. However the server ends, the nursery then sees its socket close, and
kills all workers.
"""

import asyncio
import gc
import os
import pickle
import signal
import socket
import struct
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from omsearch.errors import OmsearchError

Task = TypeVar("Task")
Result = TypeVar("Result")

_MAX_BUSY = 32  # Far more than there are cores, so that slow tasks do not block quick ones.
_MAX_IDLE = 8
_NUMBER = struct.Struct("!Q")  # A process id, or the length of the pickle that follows.


class Stopped(OmsearchError):
    """A task that was cut off, or whose worker died."""


class _Worker(NamedTuple):
    pid: int
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    def kill(self) -> None:
        if not self.reader.at_eof():  # If it has died, another process may have its id by now.
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
        self.writer.close()


class Workers(Generic[Task, Result]):
    """Runs `work` on tasks. Create it before the event loop starts."""

    def __init__(self, work: Callable[[Task], Result], time_limit: float) -> None:
        self._time_limit = time_limit
        self._idle: list[_Worker] = []
        self._vacancies = asyncio.Semaphore(_MAX_BUSY)
        self._orders, theirs = socket.socketpair()
        gc.freeze()  # Otherwise garbage collection in a worker would copy every shared page.
        with theirs:
            self._nursery = _fork(lambda: _run_nursery(theirs, work), closing=self._orders)

    async def run(self, task: Task, timeout: float | None = None) -> Result:
        """If this is cancelled or runs out of time, the worker is killed.

        `timeout` can shorten the time limit for this task, but not extend it.
        """
        seconds = min(self._time_limit, timeout or self._time_limit)
        try:
            async with asyncio.timeout(seconds), self._vacancies:
                return await self._run_on(await self._available_worker(), task)
        except TimeoutError:
            setting = "the timeout" if seconds < self._time_limit else "--time-limit"
            raise Stopped(
                f"the search was stopped at the time limit of {seconds:g} s:"
                f" try a more specific pattern, or raise {setting}"
            ) from None
        except (EOFError, OSError):
            raise Stopped("the search was cut short, perhaps for lack of memory") from None

    def close(self) -> None:
        """Kill all workers, busy or not."""
        if self._orders.fileno() >= 0:
            self._orders.close()
            os.waitpid(self._nursery, 0)

    async def _available_worker(self) -> _Worker:
        while self._idle:
            worker = self._idle.pop()
            if not worker.reader.at_eof():
                return worker
            worker.kill()
        ours, theirs = socket.socketpair()
        with theirs:
            socket.send_fds(self._orders, [b"+"], [theirs.fileno()])
        reader, writer = await asyncio.open_connection(sock=ours)
        try:
            return _Worker(await _read_number(reader), reader, writer)
        except BaseException:
            writer.close()  # The worker is waiting for a task, so closing its socket ends it.
            raise

    async def _run_on(self, worker: _Worker, task: Task) -> Result:
        try:
            worker.writer.write(_framed(task))
            answer = await worker.reader.readexactly(await _read_number(worker.reader))
        except BaseException:
            worker.kill()
            raise
        self._idle.append(worker)
        if len(self._idle) > _MAX_IDLE:
            self._idle.pop(0).kill()
        result: Result = pickle.loads(answer)
        return result


async def _read_number(reader: asyncio.StreamReader) -> int:
    return int(_NUMBER.unpack(await reader.readexactly(_NUMBER.size))[0])


def _framed(message: object) -> bytes:
    data = pickle.dumps(message)
    return _NUMBER.pack(len(data)) + data


def _fork(job: Callable[[], None], closing: socket.socket) -> int:
    if pid := os.fork():
        return pid
    try:
        closing.close()
        job()
    except ConnectionError:  # The server no longer wants the answer.
        pass
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def _run_nursery(orders: socket.socket, work: Callable[[Task], Result]) -> None:
    os.setpgid(0, 0)  # A group of its own can be killed at once, and does not get Ctrl-C.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # No zombies.
    try:
        while descriptors := socket.recv_fds(orders, 1, 1)[1]:
            with socket.socket(fileno=descriptors[0]) as line, suppress(OSError):
                _fork(lambda: _run_worker(line, work), closing=orders)
    finally:
        os.killpg(0, signal.SIGKILL)


def _run_worker(line: socket.socket, work: Callable[[Task], Result]) -> None:
    line.sendall(_NUMBER.pack(os.getpid()))
    with line.makefile("rb") as stream:
        while length := stream.read(_NUMBER.size):
            task = pickle.loads(stream.read(*_NUMBER.unpack(length)))
            line.sendall(_framed(work(task)))
