"""A stand-in for OCC's site, an exchange's alerts and Slack, modelled on what is known of them."""

import json
import threading
from dataclasses import dataclass, field
from datetime import datetime
from email.utils import format_datetime
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode, urlsplit
from xml.sax.saxutils import escape
from zoneinfo import ZoneInfo

from occwatch.demo.exchange import ExchangeStandIn


@dataclass(frozen=True)
class Posting:
    number: int
    title: str
    posted: datetime
    categories: str = "Contract Adjustment|Options"
    modified: datetime | None = None


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: dict[str, str]
    headers: dict[str, str]
    body: bytes


@dataclass(frozen=True)
class Response:
    status: int
    body: bytes = b""
    headers: dict[str, str] = field(default_factory=dict)


class StandIn:
    """Serves on loopback inside a `with` block. A listed memo with no document is refused."""

    def __init__(self) -> None:
        self.feed: list[Posting] = []
        self.documents: dict[int, bytes] = {}
        self.report: bytes | None = None
        self.exchange = ExchangeStandIn()
        self.posts: list[tuple[str, Any]] = []  # each hook's name, and the JSON that it was sent
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), self._handler())
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self) -> Self:
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()

    def hook(self, name: str) -> str:
        return f"{self.url}/hooks/{name}"

    def answer(self, request: Request) -> Response | None:
        """None drops the connection."""
        if request.path == "/infomemo-rss":
            return Response(HTTPStatus.OK, self._rss())
        if request.path == "/infomemos":
            document = self.documents.get(int(request.query["number"]))
            return Response(HTTPStatus.OK, document) if document else Response(HTTPStatus.FORBIDDEN)
        if request.path == "/ess-reports":
            return Response(HTTPStatus.OK, self.report or b"File requested does not exist.")
        if request.path.startswith("/hooks/"):
            self.posts.append((request.path.removeprefix("/hooks/"), json.loads(request.body)))
            return Response(HTTPStatus.OK, b"ok")
        page = self.exchange.page(request.path, request.query)
        return Response(HTTPStatus.OK, page) if page else Response(HTTPStatus.NOT_FOUND)

    def _rss(self) -> bytes:
        items = "".join(
            f"<item><title>Information Memo #{each.number}</title>"
            f"<description>{escape(each.title)}</description>"
            f"<link>{escape(self._link(each))}</link><category>{each.categories}</category>"
            f"<pubDate>{format_datetime(each.posted)}</pubDate></item>"
            for each in reversed(self.feed)
        )
        channel = f"<channel><title>A stand-in for OCC's feed</title>{items}</channel>"
        return f'<?xml version="1.0" encoding="UTF-8"?><rss version="2.0">{channel}</rss>'.encode()

    def _link(self, posting: Posting) -> str:
        query = {"number": str(posting.number)}
        if posting.modified:
            in_chicago = posting.modified.astimezone(ZoneInfo("America/Chicago"))
            query["lastModifiedDate"] = f"{in_chicago:%m/%d/%Y %H:%M:%S}"
        return f"{self.url}/infomemos?{urlencode(query)}"

    def _handler(self) -> type[BaseHTTPRequestHandler]:
        stand_in = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                url = urlsplit(self.path)
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                request = Request(
                    self.command, url.path, dict(parse_qsl(url.query)), dict(self.headers), body
                )
                if response := stand_in.answer(request):
                    self.send_response(response.status)
                    for name, value in {
                        "Content-Length": str(len(response.body)),
                        **response.headers,
                    }.items():
                        self.send_header(name, value)
                    self.end_headers()
                    self.wfile.write(response.body)

            def do_POST(self) -> None:
                self.do_GET()

            def log_message(self, format: str, *args: object) -> None:
                pass

        return Handler
