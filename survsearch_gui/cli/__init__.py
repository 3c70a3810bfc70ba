"""The entry point. It imports next to nothing, so that even an early Ctrl+C ends in one line."""

import os
import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return _failed("interrupted")
    except ImportError as error:
        # A compiled module that is interrupted while it loads says only that it failed.
        is_interrupted = isinstance(error.__cause__ or error.__context__, KeyboardInterrupt)
        return _failed("interrupted" if is_interrupted else f"{error}. Run: python3 tools/launch.py")
    except MemoryError:
        return _failed("there is not enough memory: use fewer paths, cells or periods")
    except OSError as error:
        if not error.filename and sys.__stdout__ and sys.stdout is sys.__stdout__:
            # Otherwise Python tries again on its way out, and complains.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
        return _failed(f"{error.filename or 'the output could not be written'!s:.200} ({error.strerror})")


def _run(words: list[str]) -> int:
    from survsearch.errors import InputError
    from survsearch_gui.cli.command_line import run

    try:
        return run(words)
    except InputError as error:
        return _failed(str(error))
    finally:
        if sys.stdout:
            sys.stdout.flush()


def _failed(message: str) -> int:
    line = " ".join(message.split())
    if sys.platform == "win32" and not sys.stderr:  # started with no console
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, line, "SurvSearch", 0x10)
    else:
        print("survsearch:", line, file=sys.stderr)
    return 2
