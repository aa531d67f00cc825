"""Dates from one column, or from columns of year, month and day."""

import datetime
import re

import numpy as np
import pandas as pd

from ..._arrays import Array
from ..._feedback import warn
from .cells import Cell, name_key

# How the months' names begin in English, German, Dutch, French, Spanish and Italian.
_NAMES = (
    "jan|ene|gen feb|fev mar(?!di|te)|maa(?!n)|mr apr|avr|abr ma[iyg]|mei jun|juin|giu "
    "jul|juil|lug aug|aou|ago se[pt] o[ckt]t nov de[cz]|dic"
)
_MONTHS = [re.compile(month) for month in _NAMES.split()]
_CLOCK = re.compile(
    r"(?:^|(?<=\d)[T_:]|[ ,]+)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?"
    r"(?:[A-Z]{1,4}|[+-]\d\d:?(?:\d\d)?)?$",
    re.IGNORECASE,
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)?(?:[T _]?(\d\d):?(\d\d)?(\d\d)?Z?)?")
_ORDERS = {"day first": [2, 1, 0], "month first": [2, 0, 1], "year first": [0, 1, 2]}
_ANY, _YEAR_FIRST, _MONTH_FIRST, _MONTH_SECOND = range(4)
_ALLOWS = {  # which orders each spelling allows
    "day first": (_ANY, _MONTH_SECOND),
    "month first": (_ANY, _MONTH_FIRST),
    "year first": (_ANY, _YEAR_FIRST, _MONTH_SECOND),
}
_UNREAD = (-1, -1, -1, 0.0, _YEAR_FIRST)


def _fields(text: str, columns: int) -> tuple[int, int, int, float, int]:
    """Three numbers in their written order (0 if unknown), the seconds of the day, and the spelling."""
    if match := _COMPACT.fullmatch(text) if columns < 3 else None:
        year, month, day, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        if len(text) == 8 and not (1500 < year < 2200 and month <= 12):  # 23031999
            return int(text[:2]), int(text[2:4]), int(text[4:]), 0.0, _ANY
        return year, month, day, 3600.0 * hours + 60 * minutes + seconds, _YEAR_FIRST
    time = 0.0
    if match := _CLOCK.search(text):
        hours = int(match[1]) % 12 + 12 * (match[4][0] in "pP") if match[4] else int(match[1])
        time = 3600.0 * hours + 60 * int(match[2]) + float(match[3] or 0)
        text = text[: match.start()]
        if match := _COMPACT.fullmatch(text):
            text = " ".join(filter(None, match.groups()))
    if re.fullmatch(r"\d+[.,]\d+", text):  # a decimal year, or a count of days
        return _UNREAD
    words = re.findall(r"\d+|[^\W\d_]{3,}", text)
    numbers, place = [], None
    for word in words:
        if word.isdecimal():
            numbers.append(min(int(word), 10**6))
        elif month := next((i for i, m in enumerate(_MONTHS, 1) if m.match(name_key(word))), 0):
            if place is not None:  # the first was a weekday, as "mar." is in French
                del numbers[place]
            place = len(numbers)
            numbers.append(month)
    if len(numbers) == 2 and numbers[1] > 999:  # March 1981
        numbers.reverse()
    if not numbers or len(numbers) > 6 or (len(numbers) < 3 and numbers[0] < 1000):
        return _UNREAD
    a, b, c, *clock = numbers + [0] * (3 - len(numbers))
    if len(clock) == 1 and clock[0] > 24:  # 1430
        clock = list(divmod(clock[0], 100))
    time += sum(part * unit for part, unit in zip(clock, (3600, 60, 1), strict=False))
    if columns >= 3 or a > 31:
        return a, b, c, time, _YEAR_FIRST
    return a, b, c, time, {None: _ANY, 0: _MONTH_FIRST}.get(place, _MONTH_SECOND)


def _days(ymd: Array) -> Array:
    """The days of rows (year, month, day); NaT where there is no such day."""
    year, month, day = ymd.T
    latest = datetime.date.today().year
    year = np.where((year >= 0) & (year < 100), latest - (latest - year) % 100, year)
    first = (12 * (year - 1970) + np.maximum(month, 1) - 1).astype("datetime64[M]")
    days = first.astype("datetime64[D]") + (np.maximum(day, 1) - 1).astype("timedelta64[D]")
    valid = (year > 1500) & (year < 2500) & (month <= 12) & (days.astype(first.dtype) == first)
    return np.where(valid, days, np.datetime64("NaT", "D"))


def to_dates(cells: list[list[Cell]], rows: list[int], dayfirst: bool | None) -> pd.DatetimeIndex:
    """The dates of rows of tidy cells. All of them share one order of day, month and year."""
    texts = [" ".join(re.sub(r"^(\d+)\.0+$", r"\1", str(c)) for c in row) for row in cells]
    fields = np.array([_fields(text, len(cells[0])) for text in texts])
    for i in (i for i, row in enumerate(cells) if len(row) >= 3 and "" in row[:3]):
        fields[i] = _UNREAD
    written, spelling = fields[:, :3].astype(int), fields[:, 4]
    readings = {}
    for name, order in _ORDERS.items():
        if dayfirst is None or name == ("day first" if dayfirst else "month first"):
            # A spelling that fixes its own order keeps it.
            own = np.select([spelling == _YEAR_FIRST, spelling == _MONTH_FIRST], [2, 1], 0)
            orders = np.array(list(_ORDERS.values()))[own]
            orders[np.isin(spelling, _ALLOWS[name])] = order
            readings[name] = np.take_along_axis(written, orders, axis=1)
    days = {name: _days(ymd) for name, ymd in readings.items()}
    faults = {name: np.isnat(d) | (fields[:, 3] > 86400) for name, d in days.items()}
    possible = [name for name in days if not faults[name].any()]
    if not possible:
        i = int(min(faults.values(), key=np.count_nonzero).argmax())
        if re.fullmatch(r"\d{5}([.,]\d+)?", texts[i]):
            raise ValueError(
                f"Row {rows[i]} has {texts[i]} for its date, which looks like a spreadsheet's count of "
                "days: format that column as dates there, and save it again."
            )
        raise ValueError(
            f"Row {rows[i]} has {texts[i]!r:.60} for its date, which is no day of the Gregorian "
            "calendar, or not in the order of the others. Mend it, or check dates= and dayfirst=."
        )
    if possible[1:] and possible[-1] == "year first":  # two-digit years: a record runs in order
        ordered = [n for n in possible if len(set(np.sign(np.diff(days[n]).astype(int))) - {0}) < 2]
        possible = ordered or possible
    chosen = possible[0]
    for other in possible[1:]:
        if (differ := days[chosen] != days[other]).any():
            i = int(differ.argmax())
            raise ValueError(
                f"Row {rows[i]} has the date {texts[i]}, which could be {days[chosen][i]} or "
                f"{days[other][i]}. Say whether the day or the month comes first, with "
                "dayfirst=True or dayfirst=False; a year that comes first needs four digits."
            )
    index = pd.DatetimeIndex(days[chosen] + fields[:, 3].astype("timedelta64[s]"), name="date")
    if (readings[chosen][:, 0] < 100).any():
        warn(f"Years of two digits were read as {index.year.min()} to {index.year.max()}.")
    vague = readings[chosen][:, 2] == 0
    if vague.any() and not vague.all():
        warn(
            f"The day or the month is lacking in {vague.sum():,} of the dates "
            f"(row {rows[vague.argmax()]}): the first of the month, or of January, stands in."
        )
    return index
