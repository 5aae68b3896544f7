"""The one way in which a loop is compiled. Importing this loads Numba, so only modules of loops do."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. Infinities keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
}


def compiled(function: F) -> F:
    """Compile on first use, and keep the result beside the source or else in the user's cache folder."""
    try:
        loop: Any = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither can be written, so each process compiles anew
        return cast(F, numba.njit(**_OPTIONS)(function))
    # Numba would let a full disk fail the call, though the loop is compiled. It has no setting for this.
    if cache := getattr(loop, "_cache", None):
        cache.save_overload = _optional(cache.save_overload)
    return cast(F, loop)


def _optional(save: Callable[..., None]) -> Callable[..., None]:
    def attempt(*arguments: Any) -> None:
        with suppress(OSError):
            save(*arguments)

    return attempt


def inlined(function: F) -> F:
    """A part of compiled loops. The cache watches only a loop's own file, so keep the two together."""
    # Without reference counts, which would cost more than a short row does. So a part cannot allocate.
    options: dict[str, Any] = _OPTIONS | {"forceinline": True, "_nrt": False}
    return cast(F, numba.njit(**options)(function))
