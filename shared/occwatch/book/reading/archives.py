"""Takes one book out of a ZIP or a gzip."""

import gzip
import io
import zlib
from typing import IO, BinaryIO
from zipfile import BadZipFile, ZipFile

from occwatch.model.errors import OccwatchError

LARGEST_BOOK = 200 * 2**20  # bytes, once unpacked
ZIP_MARK, GZIP_MARK = b"PK\x03\x04", b"\x1f\x8b"


def unpacked(source: BinaryIO) -> bytes | None:
    """None for a file that is no archive. A workbook counts as none."""
    source.seek(0)
    mark = source.read(len(ZIP_MARK))
    source.seek(0)
    try:
        if mark.startswith(GZIP_MARK):
            return _within_limit(gzip.GzipFile(fileobj=source))
        return _only_file(ZipFile(source)) if mark == ZIP_MARK else None
    except (BadZipFile, OSError, zlib.error, EOFError, RuntimeError, ValueError, LookupError) as error:
        raise OccwatchError(f"the archive or workbook is damaged, or has a password ({error})") from error


def _only_file(archive: ZipFile) -> bytes | None:
    if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(archive.namelist()):
        return None
    # A Mac adds hidden files of its own.
    files = [each for each in archive.infolist() if not (each.is_dir() or "/." in f"/{each.filename}")]
    if len(files) != 1:
        raise OccwatchError(f"the ZIP holds {len(files)} files, and a book is one: zip it by itself")
    if files[0].compress_type > 8:  # bzip2 and LZMA unpack without any bound
        raise OccwatchError("the ZIP is packed in an unusual way: zip it again, or unpack it")
    return _within_limit(archive.open(files[0]))


def _within_limit(packed: IO[bytes] | io.BufferedIOBase) -> bytes:
    content = io.BytesIO()
    while chunk := packed.read(2**20):
        content.write(chunk)
        if content.tell() > LARGEST_BOOK:
            raise OccwatchError(
                f"it unpacks to more than {LARGEST_BOOK // 2**20} MB, the most that a book may"
            )
    return content.getvalue()
