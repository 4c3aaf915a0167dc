"""The reader's process. It answers one request after another, and ends when its parent does."""

import faulthandler
import os
import signal
import sys
import traceback
from contextlib import suppress

from occwatch.model.errors import UnreadableError
from occwatch.reading.contents import Contents
from occwatch.reading.files import is_export, read_document, read_file, text_of
from occwatch.sandbox.pipe import ReadRequest, ReadResult, Refusal, receive, send

MOST_MEMORY = 512 * 1024 * 1024  # half of the smallest function's
_EXPORT_SECONDS = 50  # years of listings take honest time
_PIPE_BYTES = 1024 * 1024  # so that a PDF of OCC's crosses in one piece


def main() -> None:
    _tune_linux()
    for each in (signal.SIGINT, signal.SIGTERM):
        signal.signal(each, signal.SIG_IGN)  # the parent may wish to finish the file in hand
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints can pass for an answer
    send(answers, ReadResult())  # ready: from here on, a failure is the file's
    with suppress(EOFError):
        while True:
            send(answers, _answer(receive(sys.stdin.buffer, ReadRequest)))


def _answer(request: ReadRequest) -> ReadResult:
    _end_after(request.seconds)
    try:
        if request.expected == "one memo":
            return ReadResult(Contents((read_document(request.data),)))
        if request.expected == "text":
            return ReadResult(text=text_of(request.data))
        if is_export(request.data):
            _end_after(_EXPORT_SECONDS)
        return ReadResult(read_file(request.data))
    except UnreadableError as error:
        return ReadResult(refusal=Refusal(str(error)))
    except MemoryError:
        raise
    except Exception as error:
        trace = "".join(traceback.format_tb(error.__traceback__))
        return ReadResult(
            refusal=Refusal(f"the reader failed on it ({type(error).__name__}: {error})", trace)
        )
    finally:
        faulthandler.cancel_dump_traceback_later()


def _end_after(seconds: float) -> None:
    """This timer is a thread outside Python, so it ends a loop in PDFium or a regex, on any system."""
    faulthandler.dump_traceback_later(seconds, exit=True)


def _tune_linux() -> None:
    if sys.platform != "linux":
        return  # Windows has no such limit on memory, and macOS does not enforce it
    import fcntl
    import resource

    for limit, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, MOST_MEMORY)):
        with suppress(ValueError, OSError):  # we are held to less already, or may not set limits here
            resource.setrlimit(limit, (most, most))
    with suppress(OSError):
        fcntl.fcntl(sys.stdin, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


if __name__ == "__main__":
    main()
