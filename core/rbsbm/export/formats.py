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
    """Write the report (.html), the tables (.xlsx), the network (.graphml, .gexf) or the code (.py)."""
    writer = WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(
            f"{path}: the name does not say which format to write. End it in {', '.join(WRITERS)}."
        )
    write_atomically(path, writer(run))
