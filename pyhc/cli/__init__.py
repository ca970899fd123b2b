"""The ``pyhc`` command: runs a subcommand, and turns however it ends into an exit status."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from pyhc.cli.shared.console import Console
from pyhc.cli.shared.exits import Exit
from pyhc.cli.shared.parser import parse
from pyhc.errors import GraphError

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments (by default the process's), and return its exit status."""
    console = Console()
    try:
        with _warnings_as_messages(console):
            arguments = parse(argv)
            with _log_as_messages(console) if arguments.verbose else nullcontext():
                status = arguments.run(arguments, console)
    except SystemExit as stop:  # argparse has printed help, or what is wrong with the usage
        status = stop.code
    except KeyboardInterrupt:
        status = Exit.INTERRUPTED
    except BrokenPipeError:
        status = Exit.PIPE_CLOSED
    except (GraphError, ImportError) as error:
        console.say(str(error))
        status = Exit.BAD_INPUT
    except OSError as error:
        console.say(": ".join(str(part) for part in (error.filename, error.strerror or error) if part))
        status = Exit.BAD_INPUT
    except MemoryError:
        console.say("out of memory")
        status = Exit.CUT_SHORT
    except Exception:
        sys.excepthook(*sys.exc_info())
        status = Exit.CRASHED
    return int(status)


@contextmanager
def _warnings_as_messages(console: Console) -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: console.say(f"warning: {message}")
        yield


@contextmanager
def _log_as_messages(console: Console) -> Iterator[None]:
    import logging

    class Messages(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            console.say(record.getMessage())

    logger, handler = logging.getLogger("pyhc"), Messages()
    level = logger.level
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
