"""Positions from columns of latitude and longitude, with a grid of degrees in place of a map."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rbsbm.figures.network.layout import SPACING

_LATITUDE = re.compile(r"(?i)(^|[\W_])(lat|latitude|latitud|breitengrad)($|[\W_])")
_LONGITUDE = re.compile(r"(?i)(^|[\W_])(lon|lng|long|longitude|longitud|längengrad)($|[\W_])")
_STEPS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60])


@dataclass(frozen=True, eq=False)
class Map:
    positions: np.ndarray  # (n, 2), NaN for a node without coordinates
    grid: list[dict[str, Any]]  # meridians (axis 0) and parallels (axis 1), with their place and label


def map_of(columns: pd.DataFrame) -> Map | None:
    """Equirectangular, and true to scale at the middle latitude. None without two such columns."""
    latitude, longitude = _degrees(columns, _LATITUDE, 90), _degrees(columns, _LONGITUDE, 360)
    if latitude is None or longitude is None:
        return None
    known = np.isfinite(latitude + longitude)
    degrees = np.column_stack([(longitude + 180) % 360 - 180, latitude])
    degrees[~known] = np.nan
    if not known.any() or not np.ptp(degrees[known], axis=0).any():
        return None
    # A region on both sides of the date line stays in one piece.
    if np.ptp(degrees[known, 0] % 360) < np.ptp(degrees[known, 0]) - 90:
        degrees[:, 0] %= 360
    low, high = degrees[known].min(axis=0), degrees[known].max(axis=0)
    scale = np.array([np.cos(np.radians(min(abs(low[1] + high[1]) / 2, 80))), -1])
    scale *= 2.1 * SPACING * np.sqrt(known.sum()) / np.abs((high - low) * scale).max()
    step = _STEPS[min(np.searchsorted(_STEPS, (high - low).max() / 12), len(_STEPS) - 1)]
    grid = [
        {"axis": axis, "at": round((value - low[axis]) * scale[axis], 1), "text": _label(value, axis)}
        for axis in (0, 1)
        for value in step * np.arange(np.ceil(low[axis] / step), np.floor(high[axis] / step) + 1)
    ]
    return Map((degrees - low) * scale, grid)


def _degrees(columns: pd.DataFrame, name: re.Pattern[str], limit: int) -> np.ndarray | None:
    """The first such column that is mostly in range. A value out of range, such as -999, is unknown."""
    for title in filter(name.search, columns.columns):
        if pd.api.types.is_bool_dtype(columns[title]):
            continue
        values = pd.to_numeric(columns[title], errors="coerce").to_numpy(float, na_value=np.nan)
        if (np.abs(values) <= limit).sum() > np.isfinite(values).sum() / 2:
            return np.where(np.abs(values) <= limit, values, np.nan)
    return None


def _label(value: float, axis: int) -> str:
    value = round(value - 360 if value > 180 else value, 6)
    side = "" if abs(value) in (0, 180) else ("WE", "SN")[axis][int(value > 0)]
    return f"{abs(value):g}°{side}"
