"""One file from a run, in the format that its suffix names."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path

from rbsbm.errors import InputError
from rbsbm.export.code import python_code
from rbsbm.export.files import write_atomically
from rbsbm.export.graphs import gexf_bytes, graphml_bytes
from rbsbm.export.report import report_html
from rbsbm.export.sheets import excel_bytes
from rbsbm.export.tables import result_tables
from rbsbm.figures.network.picture import network_svg, png_of
from rbsbm.run import Run

WRITERS: dict[str, Callable[..., bytes]] = {
    ".html": lambda run, **options: report_html(run, **options).encode(),
    ".svg": lambda run, **options: network_svg(run, **options).encode(),
    ".png": lambda run, **options: png_of(network_svg(run, **options)),
    ".xlsx": lambda run: excel_bytes(result_tables(run)),
    ".graphml": graphml_bytes,
    ".gexf": gexf_bytes,
    ".py": lambda run, **options: python_code(run, **options).encode(),
}
_FIGURE = ("layout", "colour")
_OPTIONS = {".html": ("title", "sections", "notes", *_FIGURE), ".svg": _FIGURE, ".png": _FIGURE}


def export_run(
    run: Run,
    path: str | Path,
    *,
    layout: str | None = None,
    colour: str | None = None,
    title: str | None = None,
    sections: Collection[str] | None = None,
    notes: Mapping[int, str] | None = None,
) -> None:
    """Write one file from a run, in the format that its suffix names.

    Parameters
    ----------
    run : Run
        A network and its fitted model.
    path : str or Path
        ``.html`` for the report, ``.svg`` or ``.png`` for the labelled network, ``.xlsx`` for the tables,
        ``.graphml`` or ``.gexf`` for the network as data, or ``.py`` for a script that repeats the fit.
    layout : {"links", "groups", "map"}, optional
        How a figure or report places nodes. By default on the map if they have coordinates, else by links.
    colour : str, optional
        A column to colour them by, in place of their community.
    title : str, optional
        The report's title.
    sections : collection of str, optional
        What follows the report's first page: some of "communities", "details", "structure", "checks",
        "network", "methods" and "settings". By default all but "details" and "settings".
    notes : mapping of int to str, optional
        Your own text for the report, by community counted from 0.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> rbsbm.export_run(run, "planted.svg")
    >>> rbsbm.export_run(run, "planted.html", title="Three teams", notes={0: "The oldest team."})
    """
    suffix = Path(path).suffix.lower()
    writer = WRITERS.get(suffix)
    if writer is None:
        raise InputError(
            f"{path}: the name does not say which format to write. End it in {', '.join(WRITERS)}."
        )
    given = {"layout": layout, "colour": colour, "title": title, "sections": sections, "notes": notes}
    options = {name: value for name, value in given.items() if value is not None}
    for name in options.keys() - _OPTIONS.get(suffix, ()):
        takers = ", ".join(each for each, names in _OPTIONS.items() if name in names)
        raise InputError(f"{path}: the option {name} applies only to {takers}. Leave it out.")
    write_atomically(path, writer(run, script=Path(path)) if suffix == ".py" else writer(run, **options))
