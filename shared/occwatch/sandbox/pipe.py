"""A request and its answer. They go by plain pipes, since Lambda lacks what `multiprocessing` needs."""

from typing import IO, Literal, TypeVar

from msgspec import Struct, msgpack

from occwatch.reading.contents import Contents

Expected = Literal["one memo", "memos or a listing", "text"]
T = TypeVar("T")

_LENGTH_BYTES = 8


class ReadRequest(Struct, frozen=True):
    data: bytes
    expected: Expected
    seconds: float


class Refusal(Struct, frozen=True):
    cause: str
    trace: str = ""  # where the reader failed, if the fault is ours


class ReadResult(Struct, frozen=True):
    contents: Contents = Contents(())
    text: str = ""
    refusal: Refusal | None = None


def send(pipe: IO[bytes], message: ReadRequest | ReadResult) -> None:
    body = msgpack.encode(message)
    pipe.write(len(body).to_bytes(_LENGTH_BYTES))
    pipe.write(body)
    pipe.flush()


def receive(pipe: IO[bytes], kind: type[T]) -> T:
    """Raises EOFError when the other process has ended."""
    length = int.from_bytes(_exactly(pipe, _LENGTH_BYTES))
    return msgpack.decode(_exactly(pipe, length), type=kind)


def _exactly(pipe: IO[bytes], length: int) -> bytes:
    if len(data := pipe.read(length)) < length:
        raise EOFError
    return data
