"""One file from a run, in the format that its suffix names."""

from collections.abc import Callable
from pathlib import Path

from rbsbm.errors import InputError
from rbsbm.export.code import python_code
from rbsbm.export.files import write_atomically
from rbsbm.export.graphs import gexf_bytes, graphml_bytes
from rbsbm.export.report import report_html
from rbsbm.export.sheets import excel_bytes
from rbsbm.export.tables import result_tables
from rbsbm.run import Run

WRITERS: dict[str, Callable[[Run], bytes]] = {
    ".html": lambda run: report_html(run).encode(),
    ".xlsx": lambda run: excel_bytes(result_tables(run)),
    ".graphml": graphml_bytes,
    ".gexf": gexf_bytes,
    ".py": lambda run: python_code(run).encode(),
}


def export_run(run: Run, path: str | Path) -> None:
    """Write one file from a run, in the format that its suffix names.

    Parameters
    ----------
    run : Run
        A network and its fitted model.
    path : str or Path
        ``.html`` for the report, ``.xlsx`` for the tables, ``.graphml`` or ``.gexf`` for the network, or
        ``.py`` for a script that repeats the fit.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> rbsbm.export_run(run, "planted.graphml")
    """
    writer = WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(
            f"{path}: the name does not say which format to write. End it in {', '.join(WRITERS)}."
        )
    write_atomically(path, writer(run))
