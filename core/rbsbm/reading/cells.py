"""What the cells of an attribute column spell: missing marks, yes and no, numbers and dates."""

from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.phrases import quoted
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.table import Column, Table, matches

_MISSING = (
    "na n/a n.a. n.a nan nat null none nil missing <na> (null) \\n - -- – — . ? "
    "#n/a #na #nv #value! #div/0! #ref! #num! #name? #null!"
)
MISSING = frozenset(_MISSING.split())
_YES = "1 1.0 1,0 true t yes y x ✓ ✔ ja wahr oui vrai si sí sì sim verdadero да 是"
_NO = "0 0.0 0,0 false f no n nein nee falsch non faux não falso нет 否"
_FLAGS = dict.fromkeys(_YES.split(), 1.0) | dict.fromkeys(_NO.split(), 0.0)

_EXPONENT = r"([eE][+-]?\d+)?"
_WITH_POINT = rf"[+-]?((\d+|[1-9]\d{{0,2}}(,\d{{2,3}})*,\d{{3}})(\.\d*)?|\.\d+){_EXPONENT}"
_WITH_COMMA = rf"[+-]?((\d+|[1-9]\d{{0,2}}(\.\d{{3}})+)(,\d+)?|,\d+){_EXPONENT}"
_CURRENCY = r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF)"
_DECORATION = (
    (r"^\((.+)\)$|^−(.+)$", r"-\1\2"),
    (rf"^(-?){_CURRENCY} *| *(?:{_CURRENCY}|%)$", r"\1"),
    (r"[ '’](\d{3})\b", r"\1"),
)
_TIME = r"([ T,]+\d{1,2}:\d\d.*)?"
_ISO_DATE = rf"[12]\d{{3}}[-/.]\d\d?[-/.]\d\d?{_TIME}|[12]\d{{3}}-[01]\d"
_LOCAL_DATE = rf"\d\d?[-/.]\d\d?[-/.](\d\d|[12]\d{{3}}){_TIME}"
_MONTH = "(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?"
_SPELLED_DATE = rf"(\w+,? )?(\d\d?[ -]{_MONTH}|{_MONTH} \d\d?(st|nd|rd|th)?),?[ -]\d{{2,4}}{_TIME}"


def undecorated(texts: pa.Array) -> pa.Array:
    """Numbers without currency and percent signs, a unit that they share, or spaces between thousands."""
    if matches(texts, r"[\d.,+-]*").all():
        return texts
    texts = pc.utf8_normalize(texts, "NFKC")  # full-width digits and narrow spaces
    units = pc.unique(
        pc.struct_field(pc.extract_regex(texts, r"^[\d.,-]+ (?P<unit>[a-z]{1,5})$"), 0).drop_null()
    )
    if len(units) == 1:
        texts = pc.replace_substring_regex(texts, f" {units[0]}$", "")
    for pattern, replacement in _DECORATION:
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts


def is_number(texts: pa.Array) -> np.ndarray:
    """Which texts are numbers, with either decimal mark."""
    return matches(undecorated(texts), f"{_WITH_POINT}|{_WITH_COMMA}")


class Cells:
    """The readings of one column. Each is an array over its levels, NaN where a level has no such reading."""

    def __init__(self, column: Column, table: Table, decisions: Decisions) -> None:
        self.column, self.table, self.decisions = column, table, decisions

    @cached_property
    def _lowered(self) -> list[str]:
        return [text.lower() for text in self.column.texts]

    @cached_property
    def present(self) -> np.ndarray:
        """Which levels are neither empty nor a missing mark."""
        given = self.decisions.given("missing")
        marks = MISSING if given is None else {str(mark).lower() for mark in given}
        return np.array([text != "" and text not in marks for text in self._lowered], dtype=bool)

    @property
    def n_present(self) -> int:
        return int(self.column.counts[self.present].sum())

    def share(self, levels: np.ndarray) -> float:
        """The share of the cells that are present which are among these levels."""
        return float(self.column.counts[levels & self.present].sum() / max(self.n_present, 1))

    @cached_property
    def flags(self) -> np.ndarray:
        flags = [_FLAGS.get(text, np.nan) for text in self._lowered]
        return np.where(self.present, flags, np.nan)

    @cached_property
    def _whole(self) -> bool:
        """The quick common case, which matters in tables of thousands of columns."""
        return all(t.isascii() and t.isdigit() for t in self.column.texts[self.present])

    @cached_property
    def numeric(self) -> np.ndarray:
        return self.present if self._whole else self.present & is_number(self.column.levels)

    @cached_property
    def numbers(self) -> np.ndarray:
        numbers = np.full(len(self.present), np.nan)
        if self._whole:
            numbers[self.present] = self.column.texts[self.present].astype(np.float64)
        else:
            texts = undecorated(self.column.levels)
            comma = self._decimal_mark(texts) == "comma"
            valid = self.present & matches(texts, _WITH_COMMA if comma else _WITH_POINT)
            texts = pc.replace_substring(texts.filter(valid), "." if comma else ",", "")
            numbers[valid] = pc.replace_substring(texts, ",", ".").cast(pa.float64()).to_numpy()
        return np.where(np.isfinite(numbers), numbers, np.nan)

    @cached_property
    def amounts(self) -> np.ndarray:
        """Numbers, with 1 for yes and 0 for no."""
        return np.where(np.isnan(self.flags), self.numbers, self.flags)

    def _decimal_mark(self, texts: pa.Array) -> str:
        marked = texts.filter(matches(texts, r".*\d[.,]\d.*|[+-]?[.,]\d+") & is_number(texts))
        if len(marked) == 0:
            return "point"
        example = quoted(marked[0].as_py())
        mark = _evident_mark(marked)
        if mark and self.decisions.has("decimal", self.table.name):
            return self.decisions.given("decimal", self.table.name) or mark
        others = (_evident_mark(undecorated(column.levels[:1000])) for column in self.table.columns[:100])
        mark = mark or next(filter(None, others), None)
        # 1.234 is at home in any file but one with semicolons; 1,234 between commas is a thousand.
        usual = self.table.delimiter != ";" if "." in example else self.table.delimiter in (",", "")
        ask = mark is None and not usual
        reason = f"Its numbers are written like {example}."
        if ask:
            line = self.table.lines[np.argmax(self.column.texts[self.column.codes] == marked[0].as_py())]
            reason = (
                f"{self.table.name}, line {line}: {example} in {quoted(self.column.name)} may have decimals "
                "or thousands. Is the decimal mark a point or a comma?"
            )
        return self.decisions.decide("decimal", mark or "point", reason, table=self.table.name, ask=ask)

    @cached_property
    def datelike(self) -> np.ndarray:
        return self.present & matches(self.column.levels, f"{_ISO_DATE}|{_LOCAL_DATE}|{_SPELLED_DATE}")

    @cached_property
    def years(self) -> np.ndarray:
        """Dates as years with a fraction."""
        years = np.full(len(self.present), np.nan)
        local = self.datelike & matches(self.column.levels, _LOCAL_DATE)
        texts = pd.Series(self.column.texts, dtype=object)
        if local.any():
            parts = texts[local].str.extract(r"(\d+)([-/.])(\d+)[-/.](\d+)(.*)")
            day, month = (0, 2) if self._day_first(parts) else (2, 0)
            century = np.where(parts[3].str.len() == 4, "", np.where(parts[3] > "49", "19", "20"))
            texts[local] = century + parts[3] + "-" + parts[month] + "-" + parts[day] + parts[4]
        dates = pd.to_datetime(texts[self.datelike], format="mixed", errors="coerce", utc=True)
        elapsed = (dates - pd.Timestamp("1970-01-01", tz="UTC").as_unit("s")) / pd.Timedelta(days=365.2425)
        years[self.datelike] = 1970 + elapsed.to_numpy(dtype=np.float64, na_value=np.nan)
        return years

    def _day_first(self, parts: pd.DataFrame) -> bool:
        first, second = parts[0].astype(int), parts[2].astype(int)
        day_first = bool(first.max() > 12 or (second.max() <= 12 and (parts[1] == ".").all()))
        if day_first or second.max() > 12 or (first == second).all():
            if not self.decisions.has("day_first"):
                self.decisions.decide(
                    "day_first", day_first, f"The dates of {quoted(self.column.name)} show it."
                )
            given = self.decisions.given("day_first")
            return day_first if given is None or max(first.max(), second.max()) > 12 else given
        example = quoted("".join(parts.iloc[0, [0, 1, 2, 1, 3]]))
        question = f"{self.table.name}: in {quoted(self.column.name)}, does {example} start with the day?"
        return self.decisions.decide("day_first", True, question, ask=True)


def _evident_mark(texts: pa.Array) -> str | None:
    """The decimal mark, if some number can be read in only one way."""
    point, comma = matches(texts, _WITH_POINT), matches(texts, _WITH_COMMA)
    lead = int((point & ~comma).sum() - (comma & ~point).sum())
    return None if lead == 0 else "point" if lead > 0 else "comma"
