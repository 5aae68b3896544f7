"""The script and styles that draw figures in a page, all from installed files."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

_WEB = Path(__file__).parent / "web"
_PARTS = ("elements", "download", "plot", "cloud", "network", "table", "cards", "draw")


@cache
def script() -> str:
    """A classic script that defines `rbsbmFigures.draw(element, figure, onPick)`."""
    libraries = [
        _installed("plotly", "package_data/plotly.min.js"),
        _installed("pyvis", "lib/vis-9.1.2/vis-network.min.js"),
    ]
    ours = "\n".join((_WEB / f"{part}.js").read_text(encoding="utf-8") for part in _PARTS)
    return "\n;".join(
        [*libraries, f'(() => {{"use strict";\n{ours}\nwindow.rbsbmFigures = {{ draw }};}})();']
    )


@cache
def stylesheet() -> str:
    return (_WEB / "figures.css").read_text(encoding="utf-8")


def _installed(package: str, path: str) -> str:
    """A file of a package, read without importing it: pyvis would load IPython."""
    spec = find_spec(package)
    assert spec and spec.origin
    text = (Path(spec.origin).parent / path).read_text(encoding="utf-8")
    return text.partition("//# sourceMappingURL=")[0]
