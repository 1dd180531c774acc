"""The command line.

Each command is a module here, named in `commands.COMMANDS`. It has `add_arguments(parser)`, and
`run(args)`, which returns the exit status. Its docstring, with examples, is its help.
"""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from omsearch.cli import console
from omsearch.errors import OmsearchError

ERROR = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Whatever stops it becomes a message and an exit status."""
    try:
        if argv is None:  # The process is ours.
            _start_and_end_quickly()
        from omsearch.cli import commands

        console.set_up_streams()
        status = commands.run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # The reader has all that it wants.
        return 0
    except Exception as error:
        if sys.flags.dev_mode and not isinstance(error, OmsearchError):
            raise
        console.error(_in_words(error))
        return ERROR
    finally:
        console.finish()


def _start_and_end_quickly() -> None:
    # On import, NumPy starts a busy thread on each core for linear algebra, which we never use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    atexit.register(_collect_for_the_last_time)


def _collect_for_the_last_time() -> None:
    """Python would go on to free each module's objects, which takes a tenth of a small search."""
    gc.collect()
    gc.freeze()


def _in_words(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; try fewer or smaller files at a time"
    if isinstance(error, OSError) and error.strerror:
        reason = error.strerror[0].lower() + error.strerror[1:]
        return f"{error.filename}: {reason}" if error.filename else reason
    if isinstance(error, OmsearchError | OSError):
        return str(error)
    return f"this is a bug in omsearch: {error!r}; set PYTHONDEVMODE=1 to see where"
