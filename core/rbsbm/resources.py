"""Where the dashboard and the samples are."""

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["dashboard", "sample_data"]) -> Path:
    """The folder inside the package in a wheel, or at the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parents[1] / folder
