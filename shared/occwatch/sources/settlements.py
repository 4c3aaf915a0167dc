"""The route of OCC's special settlements report."""

from datetime import date

from occwatch.model.clock import Deadline
from occwatch.model.errors import UnreadableError
from occwatch.model.settlement import SettlementsReport
from occwatch.reading.settlements_report import read_report
from occwatch.sources.http import Host, SourceError


class Reports:
    def __init__(self, host: Host) -> None:
        self._host = host

    def special_settlements(self, day: date, deadline: Deadline) -> SettlementsReport:
        body = self._host.fetch(f"/ess-reports?reportDate={day:%Y%m%d}", deadline).body
        try:
            return read_report(body.decode("latin-1"))
        except UnreadableError as error:
            raise SourceError(str(error)) from error
