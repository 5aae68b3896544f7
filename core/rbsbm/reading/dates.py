"""Dates as people and programs write them, parsed a column at a time."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.reading.table import TEXT, mask, matches, positions

_MONTHS = pa.array(["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"], TEXT)
_MONTH = rf"(?P<month>(?i:{'|'.join(_MONTHS.to_pylist())}))[a-zA-Z]*\.?"
_CLOCK = r"(?:[ T,]+(?:at )?(?P<clock>\d{1,2}:\d\d.*))?"
_YEAR_FIRST = rf"(?P<year>[12]\d{{3}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_CLOCK}"
# Read as day first. `parse_dates` swaps the two if the month comes first.
LOCAL = rf"(?P<day>\d\d?)(?P<mark>[-/.])(?P<month>\d\d?)[-/.](?P<year>[12]\d{{3}}|\d\d){_CLOCK}"
_FORMS = (
    _YEAR_FIRST,
    LOCAL,
    rf"(?:\w+,? +)?(?P<day>\d\d?)[ -]{_MONTH},?[ -](?P<year>\d{{4}}|\d\d){_CLOCK}",
    rf"(?:\w+,? +)?{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,?[ -](?P<year>\d{{4}}|\d\d){_CLOCK}",
    rf"\w+ {_MONTH} +(?P<day>\d\d?) (?P<clock>\d\d:\d\d.*) (?P<year>\d{{4}})",  # C's ctime, git and Twitter
    r"(?P<year>[12]\d{3})-(?P<month>[01]\d)",
    rf"{_MONTH}[ -](?P<year>[12]\d{{3}})",
)
_TIME_OF_DAY = (
    r"^(?P<hour>\d+):(?P<minute>\d\d)(?::(?P<second>\d\d))?[.,\d]* ?(?P<half>(?i:[ap])?)"
    r"[^+-]*(?:(?P<sign>[+-])(?P<zone>\d\d):?(?P<zone_minute>\d\d)?)?"
)
_NEXT_CENTURY_BELOW = 50  # of a year with two digits


def is_date(texts: pa.Array) -> np.ndarray:
    """Which texts have the form of a date."""
    return matches(texts, re.sub(r"\?P<\w+>", "?:", "|".join(_FORMS)))


def parse_dates(texts: pa.Array, day_first: bool) -> np.ndarray:
    """datetime64[s], in UTC where a zone is given. NaT for what is no date, such as 30 February."""
    try:
        return texts.cast(pa.timestamp("s")).to_numpy()
    except pa.ArrowInvalid:
        pass
    dates = np.full(len(texts), np.datetime64("NaT", "s"))
    left = np.arange(len(texts))
    for form in _FORMS:
        parts = pc.extract_regex(texts.take(left), f"^{form}$")
        found = mask(parts.is_valid())
        if found.any():
            dates[left[found]] = _assembled(parts.filter(found), swapped=form == LOCAL and not day_first)
            left = left[~found]
    return dates


def numbers_in(parts: pa.StructArray, name: str, default: int = 0) -> np.ndarray:
    """One group of a regular expression's matches, as whole numbers."""
    if parts.type.get_field_index(name) < 0:
        return np.full(len(parts), default)
    digits = pc.struct_field(parts, name).fill_null("")
    return pc.if_else(pc.equal(digits, ""), str(default), digits).cast(pa.int64()).to_numpy()


def _assembled(parts: pa.StructArray, swapped: bool) -> np.ndarray:
    year, day, months = numbers_in(parts, "year"), numbers_in(parts, "day", 1), parts.field("month")
    spelled = not months[0].as_py().isdigit()
    month = positions(pc.utf8_lower(months), _MONTHS) + 1 if spelled else numbers_in(parts, "month")
    day, month = (month, day) if swapped else (day, month)
    year = year + np.select([year < _NEXT_CENTURY_BELOW, year < 100], [2000, 1900])
    first = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = first.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    valid = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == first)
    dates = days.astype("datetime64[s]")
    if parts.type.get_field_index("clock") >= 0:
        seconds, on_the_clock = _seconds(parts.field("clock"))
        dates, valid = dates + seconds.astype("timedelta64[s]"), valid & on_the_clock
    return np.where(valid, dates, np.datetime64("NaT", "s"))


def _seconds(clocks: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """Since midnight in UTC, and whether each is a time of day."""
    parts = pc.extract_regex(clocks, _TIME_OF_DAY)
    hour, minute = numbers_in(parts, "hour"), numbers_in(parts, "minute")
    half, sign = (pc.utf8_lower(pc.struct_field(parts, name).fill_null("")) for name in ("half", "sign"))
    hour = np.where(mask(pc.equal(half, "")), hour, hour % 12 + 12 * mask(pc.equal(half, "p")))
    zone = 60 * numbers_in(parts, "zone") + numbers_in(parts, "zone_minute")
    minutes = 60 * hour + minute - np.where(mask(pc.equal(sign, "-")), -zone, zone)
    return 60 * minutes + numbers_in(parts, "second"), (hour <= 24) & (minute < 60)
