"""The script and styles that draw figures in a page, all from installed files."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

_WEB = Path(__file__).parent / "web"
_NETWORK = [
    f"network/{part}" for part in ("surfaces", "labels", "scene", "paint", "legend", "controls", "view")
]
_PARTS = ("elements", "download", "plot_keys", "plot", "cloud", *_NETWORK, "table", "cards", "draw")


@cache
def script() -> str:
    """A classic script that defines `rbsbmFigures.draw(element, figure, onPick)`."""
    plotly = _installed("plotly", "package_data/plotly.min.js")
    ours = "\n".join((_WEB / f"{part}.js").read_text(encoding="utf-8") for part in _PARTS)
    return "\n;".join([plotly, f'(() => {{"use strict";\n{ours}\nwindow.rbsbmFigures = {{ draw }};}})();'])


@cache
def stylesheet() -> str:
    return "".join((_WEB / name).read_text(encoding="utf-8") for name in ("figures.css", "network/view.css"))


def _installed(package: str, path: str) -> str:
    """A file of a package, read without importing it."""
    spec = find_spec(package)
    assert spec and spec.origin
    text = (Path(spec.origin).parent / path).read_text(encoding="utf-8")
    return text.partition("//# sourceMappingURL=")[0]
