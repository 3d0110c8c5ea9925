"""Worker processes that wait for work, so that no filing is parsed or drawn in the server."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, TypeVar

from ruledelta.batch.workers import run_each
from ruledelta.errors import InputError, containing_faults

Outcome = TypeVar("Outcome")

_DIED = ("the process that was reading it crashed or ran out of memory", "try it again by itself")


class Workers:
    """A process starts with its first task, and again after a crash."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._waiting: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._is_closed = False
        for _ in range(count):
            threading.Thread(target=self._serve, daemon=True).start()

    def submit(self, task: Callable[[], Outcome]) -> Future[Outcome]:
        """`task` must pickle. However it fails, the future holds an `InputError`."""
        future: Future[Outcome] = Future()
        self._waiting.put((task, future))
        return future

    def close(self) -> None:
        """The tasks that have not started never will."""
        self._is_closed = True
        for _ in range(self._count):
            self._waiting.put(None)

    def _serve(self) -> None:
        futures: list[Future[Any]] = []

        def take() -> Callable[[], Any] | None:
            work = self._waiting.get()
            if work is None or self._is_closed:
                return None
            task, future = work
            future.set_running_or_notify_cancel()
            futures.append(future)
            return task

        for _, outcome in run_each(_attempt, iter(take, None), jobs=1):
            if outcome is None or isinstance(outcome, InputError):
                futures.pop().set_exception(outcome or InputError(*_DIED))
            else:
                futures.pop().set_result(outcome[0])


def _attempt(task: Callable[[], Any]) -> tuple[Any] | InputError:
    try:
        with containing_faults():
            return (task(),)
    except InputError as error:
        return error
