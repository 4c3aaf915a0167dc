"""The app under waitress, for a laptop."""

import logging
import os
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from waitress import wasyncore
from waitress.buffers import OverflowableBuffer
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import create_server

from occwatch.jobs.services import Services
from occwatch.model.errors import OccwatchError
from occwatch.web.app import create_app
from occwatch.web.limits import LARGEST_UPLOAD


class _Body(OverflowableBuffer):
    """Past the limit, a body is only counted. The sender can finish, and so gets to read the app's 413."""

    size = 0

    def append(self, s: bytes) -> None:
        self.size += len(s)
        if self.size <= LARGEST_UPLOAD:
            super().append(s)

    def __len__(self) -> int:
        return self.size


class _Parser(HTTPRequestParser):
    def parse_header(self, header_plus: bytes) -> None:
        super().parse_header(header_plus)
        if self.body_rcv is not None:
            self.body_rcv.buf = _Body(self.adj.inbuf_overflow)


class _Channel(HTTPChannel):
    parser_class = _Parser


@contextmanager
def serving(services: Services, host: str, port: int) -> Iterator[str]:
    """Serves from a background thread, and yields the address. Port 0 picks a free one."""
    listener = _listen(host, port)
    channels: dict[int, Any] = {}
    server: Any = create_server(
        create_app(lambda: services),
        map=channels,
        sockets=[listener],
        ident="occwatch",
        max_request_body_size=sys.maxsize,  # past this, waitress would drop the connection
    )
    server.channel_class = _Channel
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns whenever a request has to wait
    thread = threading.Thread(target=server.run, name="pages", daemon=True)
    thread.start()
    try:
        yield f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
    finally:
        server.task_dispatcher.shutdown()  # lets the requests in hand finish
        _end_loop(server, channels)
        thread.join()


def _end_loop(server: Any, channels: dict[int, Any]) -> None:
    """The loop ends when it has nothing left to watch, and only its own thread may close its sockets."""
    pulling = threading.Lock()

    def close() -> None:
        with pulling:  # woken early by a request, the loop would close the trigger while we pull it
            wasyncore.close_all(channels)

    with pulling:
        server.trigger.pull_trigger(close)


def _listen(host: str, port: int) -> socket.socket:
    try:
        family, _, _, _, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    except (OSError, UnicodeError) as error:
        raise OccwatchError(f"cannot listen on {host!r}: there is no such address") from error
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise OccwatchError(f"cannot listen on {host} port {port}: {cause}") from error
