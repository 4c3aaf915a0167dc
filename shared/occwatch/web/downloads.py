"""Files to save: archived documents, and CSV."""

import gzip
import io
from zipfile import ZIP_DEFLATED, ZipFile

from flask import Response, abort, request, url_for
from werkzeug.http import parse_options_header

from occwatch.book.safe_csv import for_excel
from occwatch.jobs.deliverables_file import deliverables_csv, pending_csv
from occwatch.jobs.desks.sign_offs import audit_csv
from occwatch.jobs.export import memos_csv
from occwatch.reading.pdf import is_pdf
from occwatch.web.context import day_given, page_of_memos, services, stored_memo, visitor
from occwatch.web.limits import MEMOS_IN_A_CSV


def document(number: str, sha256: str) -> Response:
    """Only by way of its memo, since the archive holds positions too."""
    file = stored_memo(number)
    if sha256 not in {each.sha256 for each in (*file.documents, file.unreadable) if each}:
        abort(404, f"memo {number} has no such document")
    data, name = services().store.archive.get(sha256), f"occ-{file.memo.number}"
    if is_pdf(data):
        return attachment(data, f"{name}.pdf", "application/pdf")
    # It may be HTML, and from anyone. Named as text, it will not run from the reader's disk either.
    return attachment(data, f"{name}.txt", "application/octet-stream")


def memos() -> Response:
    files, before = page_of_memos(MEMOS_IN_A_CSV)
    services().store.memos.read_histories(files)
    span = f"-{files[-1].memo.number}-to-{files[0].memo.number}" if files else ""
    response = attachment(
        "".join(memos_csv((file.memo for file in files), services().store.memos)),
        f"occ-memos{span}.csv",
        "text/csv",
    )
    if before:
        response.headers["Link"] = f'<{url_for("downloads.memos", before=before)}>; rel="next"'
    return response


def sign_offs() -> Response:
    return attachment(audit_csv(services(), visitor().person), "occ-sign-offs.csv", "text/csv")


def attachment(content: str | bytes, name: str, mimetype: str) -> Response:
    if mimetype == "text/csv" and isinstance(content, str) and not request.authorization:
        content = for_excel(content)  # a program, which sends a token, gets plain UTF-8
    headers = {
        "Content-Disposition": f'attachment; filename="{name}"',
        "Content-Security-Policy": "default-src 'none'; sandbox",
    }
    return Response(content, headers=headers, mimetype=mimetype)


def gzipped(response: Response) -> Response:
    response.set_data(gzip.compress(response.get_data(), compresslevel=6))
    response.content_encoding = "gzip"
    response.vary.add("Accept-Encoding")
    return response


def zipped(response: Response) -> Response:
    """A CSV that `attachment` made, as the one file of a ZIP."""
    name = parse_options_header(response.headers["Content-Disposition"])[1]["filename"]
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr(name, response.get_data())
    response.set_data(packed.getvalue())
    response.mimetype = "application/zip"
    response.headers["Content-Disposition"] = f'attachment; filename="{name.removesuffix(".csv")}.zip"'
    return response


def deliverables() -> Response:
    day = day_given("as_of") or services().today()
    return attachment(deliverables_csv(services(), day), f"occ-deliverables-{day}.csv", "text/csv")


def pending() -> Response:
    return attachment(pending_csv(services()), f"occ-pending-{services().today()}.csv", "text/csv")
