"""The data files of Stata, SPSS and R, with value labels in place of codes. Nothing in them is executed."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd

from rbsbm.errors import InputError
from rbsbm.reading.formats.files import File
from rbsbm.reading.formats.objects import frame_table
from rbsbm.reading.table import Table, check_shape


def read_stata(file: File) -> list[Table]:
    with _as_damage(file, "Stata"):
        frame, labels = _readstat(file, "read_dta")
    return [frame_table(file.name, _labelled(frame, labels))]


def read_spss(file: File) -> list[Table]:
    with _as_damage(file, "SPSS"):
        frame, labels = _readstat(file, "read_sav")
    return [frame_table(file.name, _labelled(frame, labels))]


def read_r(file: File) -> list[Table]:
    """Every data frame and matrix in an .rds or .RData file, also within a list."""
    import rdata

    def dates(unit: str) -> Callable[[Any, Any], Any]:
        return lambda numbers, _: pd.to_datetime(pd.Series(numbers, dtype=float), unit=unit).to_numpy()

    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": dates("D"), "POSIXct": dates("s")}
    with _as_damage(file, "R"):
        suffix = ".rda" if file.content.startswith(b"RD") else ".rds"
        parsed = rdata.parser.parse_data(file.content, extension=suffix)
        frames = dict(_frames(rdata.conversion.convert(parsed, classes, default_encoding="utf-8")))
        tables = [
            frame_table(f"{file.name}: {title}" if title else file.name, f) for title, f in frames.items()
        ]
    if not tables:
        raise InputError(
            f"{file.name} holds no data frame or matrix. For an igraph object g, save "
            "igraph::as_data_frame(g, 'both') instead."
        )
    return [replace(table, optional=len(tables) > 1) for table in tables]


@contextmanager
def _as_damage(file: File, program: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # about classes and encodings that they pass over
            yield
    except InputError:
        raise
    except Exception as error:  # neither library has one exception class for a damaged file
        raise InputError(
            f"{file.name} is damaged or cut off, or holds something other than tables. "
            f"Save it again from {program}, or as CSV."
        ) from error


def _readstat(file: File, function: str) -> tuple[pd.DataFrame, Mapping[str, Mapping[Any, str]]]:
    import pyreadstat

    read = getattr(pyreadstat, function)
    _, described = read(io.BytesIO(file.content), metadataonly=True)
    n_rows, n_columns = described.number_rows or 0, described.number_columns
    check_shape(file.name, n_rows, n_columns)
    if n_rows * n_columns > 1000 * len(file.content):
        raise ValueError("more cells than its bytes can hold")
    frame, described = read(io.BytesIO(file.content))
    return frame, described.variable_value_labels


def _labelled(frame: pd.DataFrame, labels: Mapping[str, Mapping[Any, str]]) -> pd.DataFrame:
    """A scale that labels only its ends, such as 1 'never' and 7 'daily', stays a number."""
    complete = (
        name for name in labels if name in frame and frame[name].dropna().isin(list(labels[name])).all()
    )
    return frame.assign(**{name: frame[name].map(labels[name]) for name in complete})


def _frames(value: Any, title: str = "", depth: int = 0) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(value, pd.DataFrame):
        numbered = all(str(name).isdigit() for name in value.index[:100])  # R's own row names
        yield title, value.reset_index(drop=True) if numbered else value
    elif getattr(value, "ndim", 0) == 2:
        frame = value.to_pandas() if hasattr(value, "to_pandas") else pd.DataFrame(value)
        yield title, frame.rename_axis(index=None, columns=None)
    elif isinstance(value, dict) and depth < 2:
        for key, inner in value.items():
            yield from _frames(inner, f"{title} {key}".strip(), depth + 1)
