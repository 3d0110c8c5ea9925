"""The command line. Results go to standard output, messages to standard error."""

import atexit
import gc
import os
import sys

from ruledelta.cli import terminal
from ruledelta.cli.commands import app
from ruledelta.errors import InputError

# A long filing makes millions of small objects and next to no cycles, so collect seldom.
_COLLECT_AFTER = 200_000


def main() -> None:
    gc.set_threshold(_COLLECT_AFTER)
    # Python's last collection would walk all that spaCy loaded, only to exit.
    atexit.register(gc.freeze)
    terminal.prepare_streams()
    try:
        try:
            app(prog_name="ruledelta")
        finally:
            # What is still buffered would otherwise fail as Python exits, with a traceback.
            sys.stdout.flush()
    except InputError as error:
        terminal.say(str(error))
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants.
        _drop_output()
    except OSError as error:
        # Files are read and written where their errors can name them, which leaves this one.
        _drop_output()
        cause = f"it cannot be written ({error.strerror})"
        place = str(error.filename or "standard output")
        terminal.say(str(InputError(cause, "free some space, or send it elsewhere", place)))
        sys.exit(2)


def _drop_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
