from icalendar import Calendar

from occwatch.messages.addresses import Addresses
from occwatch.messages.calendar import calendar


def test_an_empty_calendar_has_a_component_and_no_event(clock):
    nothing = type("Agenda", (), {"effective": (), "deadlines": (), "expirations": ()})
    text = calendar(nothing, Addresses("https://occ.example", None), clock.now(), lambda memo: None)
    [zone] = Calendar.from_ical(text).subcomponents
    assert (zone.name, [each.name for each in zone.subcomponents]) == ("VTIMEZONE", ["STANDARD"])
