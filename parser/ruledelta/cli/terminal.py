"""Writing to the user's streams. A filing's text never acts as a control sequence."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from ruledelta.printable import printable, printable_line


def tolerate_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def emit(data: bytes) -> None:
    """A pipe or file gets the bytes as they are; a terminal gets text in its own encoding."""
    if sys.stdout.isatty():
        sys.stdout.write(printable(data.decode()))
    else:
        sys.stdout.buffer.write(data)
    sys.stdout.flush()


def show(line: str) -> None:
    print(printable_line(line))


def say(message: str) -> None:
    print(f"ruledelta: {printable_line(message)}", file=sys.stderr)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar that appears at its first step, and only on a terminal."""
    with ExitStack() as stack:
        update: Callable[[int, int], None] | None = None

        def step(done: int, total: int) -> None:
            nonlocal update
            if sys.stderr.isatty():
                update = update or _start_bar(stack, label)
                update(done, total)

        yield step


def _start_bar(stack: ExitStack, label: str) -> Callable[[int, int], None]:
    from rich.console import Console
    from rich.progress import Progress

    bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
    task = bar.add_task(label)
    return lambda done, total: bar.update(task, completed=done, total=total)
