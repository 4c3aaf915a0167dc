"""Reader processes, kept between files. Callers never share one, so a slow file holds up no other."""

import atexit
import logging
import os
import subprocess
import sys
import time
from contextlib import suppress

from occwatch.model.errors import UnreadableError
from occwatch.reading.decoding import require_fair_size
from occwatch.sandbox.pipe import Expected, ReadRequest, ReadResult, receive, send

MOST_SECONDS = 8.0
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
                stderr=subprocess.DEVNULL,
            )
        except OSError as error:
            raise UnreadableError(f"the reader could not be started: {error.strerror}") from error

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
            raise UnreadableError(cause) from error

    def close(self) -> None:
        with suppress(OSError), self._process:
            self._process.kill()


_idle: list[_Reader] = []


def read_apart(data: bytes, expected: Expected) -> ReadResult:
    """Whatever the file does to the reader, the caller gets an answer or an UnreadableError."""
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
