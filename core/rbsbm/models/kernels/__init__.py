"""Optional compiled loops for a sweep in single precision.

Each has a twin in NumPy beside its caller, which serves double precision and installs without a compiler.
"""

import importlib
import os
from typing import TYPE_CHECKING

import numpy as np

from rbsbm.models.kernels.build import source_digest

_REMEDY = "Install the package again on a machine with GCC or Clang and Python's headers."


def _load() -> tuple[object, str]:
    """The extension module, or else why there is none."""
    if os.environ.get("RBSBM_NO_KERNELS"):
        return None, "RBSBM_NO_KERNELS is set. Unset it to use the compiled kernels."
    try:
        module = importlib.import_module(f"{__name__}._native")
    except ModuleNotFoundError:
        return None, f"the kernels were not compiled. {_REMEDY}"
    except ImportError as error:
        return None, f"the compiled kernels cannot run here ({error})."
    if source_digest() != module.SOURCE_DIGEST:
        return None, f"the kernels were compiled from another version. {_REMEDY}"
    return module, ""


if TYPE_CHECKING:
    from rbsbm.models.kernels import _native as native

    _obstacle: str
else:
    native, _obstacle = _load()


def serve(values: np.ndarray) -> bool:
    """Whether `native` can be called for these values."""
    return native is not None and values.dtype == np.float32


def status() -> str:
    if _obstacle:
        return f"Fits use NumPy alone, which is slower, because {_obstacle}"
    return "Fits use the compiled kernels."
