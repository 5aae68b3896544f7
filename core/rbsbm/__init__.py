"""Explained communities in networks with node covariates."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `rbsbm --help` does not wait for the scientific stack.
_HOMES = {
    "FitCancelled": "errors",
    "InputError": "errors",
    "Network": "data.network",
    "Progress": "models.progress",
    "RBMMSBM": "models.mixed",
    "RBSBM": "models.pure",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'rbsbm' has no attribute {name!r}")
    return getattr(import_module(f"rbsbm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
