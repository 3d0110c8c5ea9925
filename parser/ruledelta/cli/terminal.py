"""Writing to the user's streams. A filing's text never acts as a control sequence."""

import io
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from ruledelta.printable import printable, printable_line


class _Messages(io.TextIOWrapper):
    """Standard error, on which the parser of arguments repeats file names as they are."""

    def write(self, text: str) -> int:
        # With nowhere to complain, the exit status is all that is left to get right.
        with suppress(OSError):
            super().write(printable(text) if isinstance(text, str) else text)
        return len(text)


def prepare_streams() -> None:
    """Let the streams take any character, and stand in for one that the shell has closed."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.TextIOWrapper(io.BytesIO()))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if (real := sys.__stderr__) and sys.stderr is real:
        sys.stderr = _Messages(real.buffer, real.encoding, "backslashreplace", line_buffering=True)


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

    # The bar moves the cursor, which `sys.stderr` does not let through.
    bar = stack.enter_context(Progress(console=Console(file=sys.__stderr__), transient=True))
    task = bar.add_task(label)
    return lambda done, total: bar.update(task, completed=done, total=total)
