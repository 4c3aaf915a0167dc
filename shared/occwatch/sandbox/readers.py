"""Reader processes, kept between files. Callers never share one, so a slow file holds up no other."""

import atexit
import logging
import os
import subprocess
import sys
import time
from collections import deque
from contextlib import suppress
from threading import Thread

from occwatch.model.errors import ReaderError, UnreadableError
from occwatch.reading.decoding import require_fair_size
from occwatch.sandbox.pipe import Expected, ReadRequest, ReadResult, receive, send

MOST_SECONDS = 8.0
_ERROR_LINES = 40
_FILES_IN_A_LIFE = 2000  # so that a leak never adds up to the limit on memory
# Each PDF's fonts then unpack into memory that is already in hand, which wins back what the pipe costs.
_KEEP_FREED_MEMORY = {"MALLOC_TOP_PAD_": str(16 * 1024 * 1024)}

log = logging.getLogger(__name__)


class _Reader:
    def __init__(self) -> None:
        self._files = 0
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "occwatch.sandbox.worker"],
                env=os.environ | _KEEP_FREED_MEMORY | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
        except OSError as error:
            raise _not_started(str(error)) from error
        self._errors: deque[bytes] = deque(maxlen=_ERROR_LINES)
        # Left unread, the pipe would fill and stop the reader.
        self._listener = Thread(target=self._errors.extend, args=[self._process.stderr], daemon=True)
        self._listener.start()
        assert self._process.stdout
        try:
            receive(self._process.stdout, ReadResult)  # its word that it is ready
        except (EOFError, OSError) as error:
            raise _not_started(self.close() or "it ended without a word") from error

    @property
    def is_fit(self) -> bool:
        return self._files < _FILES_IN_A_LIFE and self._process.poll() is None

    def ask(self, request: ReadRequest) -> ReadResult:
        assert self._process.stdin
        assert self._process.stdout
        self._files += 1
        started = time.monotonic()
        try:
            send(self._process.stdin, request)
            return receive(self._process.stdout, ReadResult)
        except (EOFError, OSError) as error:
            if (taken := time.monotonic() - started) >= request.seconds:
                cause = f"it is too complex to read: the reader was stopped after {taken:.0f} seconds"
            else:
                cause = "it is too complex to read, or damaged: the reader ran out of memory or crashed"
            log.info("the reader ended", extra={"trace": self.close()})
            raise UnreadableError(cause) from error

    def close(self) -> str:
        """Returns the last that the process wrote of its errors."""
        with suppress(OSError), self._process:
            self._process.kill()
            self._listener.join()
        return b"".join(self._errors).decode(errors="replace").strip()


def _not_started(errors: str) -> ReaderError:
    log.error("the reader could not be started: %s", errors)
    return ReaderError(
        f"the reader could not be started ({errors.splitlines()[-1]}): the file is not at fault"
    )


_idle: list[_Reader] = []


def read_apart(data: bytes, expected: Expected) -> ReadResult:
    """Whatever the file does to the reader, the caller gets an answer or an UnreadableError.

    A ReaderError means that the file was never tried.
    """
    require_fair_size(data)
    reader = _fit_reader()
    try:
        answer = reader.ask(ReadRequest(data, expected, MOST_SECONDS))
    except BaseException:
        reader.close()  # even after Ctrl-C, or its late answer would pass for the next file's
        raise
    _idle.append(reader)
    if refusal := answer.refusal:
        if refusal.trace:
            log.info("the reader failed", extra={"trace": refusal.trace})
        raise UnreadableError(refusal.cause)
    return answer


def _fit_reader() -> _Reader:
    with suppress(IndexError):
        while not (reader := _idle.pop()).is_fit:
            reader.close()
        return reader
    return _Reader()


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()
