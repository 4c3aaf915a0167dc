"""How the exchange answers this machine: its page, one alert and one attachment. Nothing is stored."""

from occwatch.doctor.finding import Finding
from occwatch.jobs.ingest.safe_reading import read_file_safely
from occwatch.jobs.services import Services
from occwatch.model import words
from occwatch.model.errors import OccwatchError
from occwatch.sources.exchange import Exchange

_SUBJECT = "The exchange's reprints"
_REMEDY = "Check OCCWATCH_REPRINTS_URL, and open it in a browser. Memos can still be handed in."


def check_exchange(services: Services, address: str) -> Finding:
    exchange = Exchange(address, services.clock)
    try:
        exchange.obey(exchange.robots())
        if not (alerts := exchange.alerts().alerts):
            return Finding("warn", _SUBJECT, "no alert was found on the page", _REMEDY)
        listed = f"the page lists {words.count(len(alerts), 'alert')}"
        if not (newest := next((each for each in alerts if each.is_corporate_action), None)):
            return Finding("ok", _SUBJECT, f"{listed}, and none is of a corporate action")
        if not (attached := exchange.attachments(newest.addresses[0])):
            return Finding("warn", _SUBJECT, f"{listed}, but {newest.addresses[0]} has no PDF", _REMEDY)
        memo = read_file_safely(exchange.document(attached[0])).memos[0]
    except OccwatchError as error:
        return Finding("warn", _SUBJECT, str(error), _REMEDY)
    return Finding("ok", _SUBJECT, f"{listed}, and a reprint of memo {memo.number} was downloaded and read")
