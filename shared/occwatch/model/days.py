"""Business dates: New York's, on the NYSE calendar."""

from calendar import FRIDAY
from datetime import date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")


def new_york_date(moment: datetime) -> date:
    return moment.astimezone(NEW_YORK).date()


def is_weekday(day: date) -> bool:
    return day.weekday() < 5


def is_business_day(day: date) -> bool:
    return is_weekday(day) and day not in _closures(day.year)


def next_business_day(day: date) -> date:
    return _step(day, timedelta(days=1))


def previous_business_day(day: date) -> date:
    return _step(day, timedelta(days=-1))


def expected_early_expiration(effective: date) -> date:
    """When series that deliver only cash are expected to expire, by a broker's account of OCC's practice.

    It is the next monthly expiration, unless the change comes after the Tuesday of that week.
    """
    friday = _third_friday(effective)
    if effective > friday - timedelta(days=3):
        friday = _third_friday(effective.replace(day=28) + timedelta(days=4))
    return _expiration_of(friday)


def next_weekly_expiration(day: date) -> date:
    """On or after the day."""
    friday = day + timedelta(days=(FRIDAY - day.weekday()) % 7)
    return this if (this := _expiration_of(friday)) >= day else _expiration_of(friday + timedelta(weeks=1))


def is_monthly_expiration(day: date) -> bool:
    return day == _expiration_of(_third_friday(day))


def _expiration_of(friday: date) -> date:
    return friday if is_business_day(friday) else previous_business_day(friday)


def _third_friday(in_month: date) -> date:
    fifteenth = in_month.replace(day=15)
    return fifteenth + timedelta(days=(FRIDAY - fifteenth.weekday()) % 7)


def _step(day: date, step: timedelta) -> date:
    day += step
    while not is_business_day(day):
        day += step
    return day


@cache
def _closures(year: int) -> frozenset[date]:
    import holidays  # slow to import, and an idle poll never needs it

    return frozenset(holidays.financial_holidays("NYSE", years=year))
