"""When each row of a log happened, and the period that the user keeps."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.errors import InputError
from rbsbm.phrases import counted, examples, quoted
from rbsbm.reading.cells import Cells
from rbsbm.reading.dates import parse_dates
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.table import matches
from rbsbm.reading.vocabulary import words_of

# Unix times from 1973 to 2096. Smaller numbers count from the start of a study.
_UNIX_SECONDS = (1e8, 4e9)
_UNIX_UNITS = (1, 1e3, 1e6, 1e9)
_SERIAL_DAYS = (18_000, 73_000)  # a spreadsheet's numbers for the days from 1949 to 2099
_SERIAL_OF_1970 = 25_569
_COMPACT_DATE = r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)"


@dataclass(frozen=True)
class Times:
    name: str  # of the column
    values: np.ndarray  # (rows,) datetime64[s] or float64; NaT or NaN where there is none

    @property
    def dated(self) -> bool:
        return self.values.dtype.kind == "M"


def read_times(cells: Cells) -> Times:
    """Dates, Unix times, or plain numbers such as years and waves."""
    column, table = cells.column, cells.table
    levels = _numbers_or_dates(cells)
    unread = np.isnan(levels)
    if unread.any():
        line = table.lines[np.argmax(unread[column.codes])]
        shown = examples(column.texts[unread & ~column.blank]) or "empty"
        if unread.all():
            raise InputError(
                f"{table.name}, line {line}: no cell of {quoted(column.name)} is a date ({shown}). "
                "Write dates as 2024-03-31, or choose another time column (--time)."
            )
        rows = counted(int(column.counts[unread].sum()), "row")
        cells.decisions.note(
            f"{quoted(column.name)} has no readable date in {rows} (line {line}: {shown}). "
            "Such rows give links, but belong to no period. Write dates as 2024-03-31.",
            table.name,
        )
    return Times(column.name, levels[column.codes])


def _numbers_or_dates(cells: Cells) -> np.ndarray:
    texts = cells.column.levels
    if matches(texts, f"{_COMPACT_DATE}|").all():
        return parse_dates(pc.replace_substring_regex(texts, _COMPACT_DATE, r"\1-\2-\3"), True)
    sample = cells.sample()
    if sample.share(sample.datelike) >= sample.share(sample.numeric):
        # No fit depends on the order of day and month, unless a period picks the rows.
        return cells.dates(ask=has_period(cells.decisions))
    numbers = cells.numbers
    known = numbers[~np.isnan(numbers)]
    called_a_date = "date" in words_of(cells.column.name)
    if called_a_date and len(known) and _SERIAL_DAYS[0] <= known.min() and known.max() < _SERIAL_DAYS[1]:
        return _from_seconds(np.rint((numbers - _SERIAL_OF_1970) * 86_400))
    for unit in _UNIX_UNITS if len(known) else ():
        if _UNIX_SECONDS[0] <= known.min() / unit and known.max() / unit < _UNIX_SECONDS[1]:
            return _from_seconds(numbers / unit)
    return numbers


def _from_seconds(seconds: np.ndarray) -> np.ndarray:
    dates = np.nan_to_num(seconds).astype(np.int64).astype("datetime64[s]")
    return np.where(np.isnan(seconds), np.datetime64("NaT", "s"), dates)


def has_period(decisions: Decisions) -> bool:
    return bool(decisions.given("since") or decisions.given("until"))


def in_period(times: Times, decisions: Decisions) -> np.ndarray:
    """Which rows lie between the options since and until. `until=2024-03` includes all of March."""
    inside = ~np.isnan(times.values)
    if since := decisions.given("since"):
        inside &= times.values >= _bound("since", since, times)
    if until := decisions.given("until"):
        last = _bound("until", until, times)
        inside &= (times.values.astype(last.dtype) if times.dated else times.values) <= last
    return inside


def _bound(option: str, text: str, times: Times) -> np.ndarray:
    """A date keeps the precision that it was written with."""
    try:
        if not times.dated:
            return np.array(pa.scalar(text).cast(pa.float64()).as_py())
        if re.fullmatch(r"\d{4}(-\d\d(-\d\d([ T]\d\d(:\d\d){0,2})?)?)?", text):
            return np.array(np.datetime64(text))
    except ValueError:
        pass
    form = "dates. Write it as 2024, 2024-03 or 2024-03-31" if times.dated else "plain numbers. Give a number"
    raise InputError(f"The option {option} is {quoted(text)}, but {quoted(times.name)} holds {form}.")


def span(values: np.ndarray) -> tuple[str, str]:
    """The first and the last time, as the options since and until take them."""
    first, last = np.nanmin(values), np.nanmax(values)
    if values.dtype.kind != "M":
        return f"{first:.15g}", f"{last:.15g}"
    unit = "D" if last - first > np.timedelta64(2, "D") else "m"
    first, last = (str(time.astype(f"datetime64[{unit}]")).replace("T", " ") for time in (first, last))
    return first, last
