"""The line 'nodes edges' that many programs write above a list of edges."""

import pyarrow as pa
import pyarrow.compute as pc

from rbsbm.reading.table import Table, matches

_WHOLE = r"\d{1,18}"


def is_counts_line(table: Table) -> tuple[bool, bool]:
    """Whether the first row is 'n m', 'm n' or 'n n m', and whether it could as well be an edge."""
    if not 2 <= len(table.columns) <= 4 or table.n_rows < 4:
        return False, False
    cells = [cell for cell in table.head(1)[0] if cell]
    cells = cells[1:] if len(cells) == 3 and cells[0] == cells[1] else cells
    if len(cells) != 2 or not matches(pa.array(cells), _WHOLE).all():
        return False, False
    ends = pa.concat_arrays([column.of_rows(slice(1, None)).levels for column in table.columns[:2]])
    ends = ends.filter(pc.not_equal(ends, ""))
    first, second, n_rows = int(cells[0]), int(cells[1]), table.n_rows - 1
    if not len(ends) or not matches(ends, _WHOLE).all():
        return second == n_rows and first >= len(pc.unique(ends)), False
    highest = pc.max(ends.cast(pa.int64())).as_py()
    for n_nodes, n_edges in ((first, second), (second, first)):
        if n_rows == n_edges and highest <= n_nodes <= 2 * highest:  # the last nodes may be isolated
            return True, n_edges <= n_nodes
    # A file that is cut off, or that lists each edge both ways, has another number of rows.
    sources = len(table.columns[0].levels)
    near = first - highest in (0, 1) and second > 1.5 * first and sources < n_rows
    return near, near
