"""One of the user's columns against the communities, over the placed nodes that have a value."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.stats import random_table

from rbsbm.analysis.agreement import Agreement, agreement, overlap
from rbsbm.analysis.columns import Grouping, groupings
from rbsbm.analysis.wording import isolated, percent
from rbsbm.run import Run, per_fit

# How much of the way from chance to perfect one grouping foretells the other.
_CLOSE, _MOSTLY, _PARTLY = 0.85, 0.65, 0.3
_SHUFFLES, _SHUFFLED_CELLS = (10, 500), 200_000
_STANDARD_ERRORS = 4  # by which it must lead the shuffles to be spoken of


@dataclass(frozen=True, eq=False)
class Crosstab:
    column: Grouping
    rows: np.ndarray  # of the nodes that count
    labels: np.ndarray  # of those nodes
    counts: np.ndarray  # (values, k)

    @property
    def codes(self) -> np.ndarray:
        return self.column.codes[self.rows]

    @cached_property
    def usual(self) -> np.ndarray:
        """(values,) the community that holds more than half of a value's nodes, or -1."""
        return np.where(2 * self.counts.max(axis=1) > self.counts.sum(axis=1), self.counts.argmax(axis=1), -1)

    @cached_property
    def order(self) -> np.ndarray:
        """Values in use, by main community, so that agreement shows as a diagonal. Bands stay in order."""
        order = np.lexsort((-self.counts.max(axis=1), self.counts.argmax(axis=1)))
        order = np.sort(order) if self.column.is_banded else order
        return order[self.counts.sum(axis=1)[order] > 0]

    @cached_property
    def agreement(self) -> Agreement:
        return agreement(self.codes, self.labels)

    @property
    def is_related(self) -> bool:
        return bool(self.foretelling.any())

    @cached_property
    def chance_hits(self) -> np.ndarray:
        """(s, 2) `_hits` with the values shuffled among the nodes."""
        counts = self.counts[self.counts.sum(axis=1) > 0][:, self.counts.sum(axis=0) > 0]
        if min(counts.shape) < 2:
            return _hits(counts)[None]
        shuffles = random_table(counts.sum(axis=1), counts.sum(axis=0), seed=0)
        # Large tables vary less, so a few are enough.
        return _hits(shuffles.rvs(size=int(np.clip(_SHUFFLED_CELLS // counts.size, *_SHUFFLES))))

    @cached_property
    def foretelling(self) -> np.ndarray:
        """How well the value tells the community, and the community the value: 0 by chance, 1 always."""
        chance, hits = self.chance_hits, _hits(self.counts)
        usual = chance.mean(axis=0)
        is_real = (hits > chance.max(axis=0)) & (hits > usual + _STANDARD_ERRORS * chance.std(axis=0))
        return is_real * (hits - usual) / np.maximum(len(self.rows) - usual, 1e-9)


def _hits(counts: np.ndarray) -> np.ndarray:
    """The nodes in their value's main community, and those with their community's main value."""
    return np.stack([counts.max(axis=axis).sum(axis=-1) for axis in (-1, -2)], axis=-1)


@per_fit
def _made(run: Run) -> dict[str, Crosstab]:
    return {}


def crosstab(run: Run, name: str) -> Crosstab:
    if name not in (made := _made(run)):
        column = groupings(run)[name]
        rows = np.flatnonzero((column.codes >= 0) & run.network.placed)
        labels = run.labels[rows]
        counts = overlap(column.codes[rows], labels, (len(column.values), run.k))
        made[name] = Crosstab(column, rows, labels, counts)
    return made[name]


def follows_text(table: Crosstab) -> str:
    """Whether the communities just follow the column."""
    name, noun = f"“{isolated(table.column.name)}”", table.column.noun
    tells_community, tells_value = table.foretelling
    if min(tells_community, tells_value) >= _CLOSE:
        return f"Yes: the communities largely follow {name}."
    if tells_value >= _CLOSE:
        return f"The communities follow {name}, but divide it further."
    if tells_community >= _CLOSE:
        return f"The communities follow {name}, but join some of its {noun}s."
    if min(tells_community, tells_value) >= _MOSTLY:
        return f"Mostly: the communities follow {name}, with exceptions."
    if max(tells_community, tells_value) >= _PARTLY:
        return f"Only in part: the communities overlap with {name}, but differ from it."
    return f"No: the communities do not follow {name}."


def overlap_text(table: Crosstab) -> str:
    """The figures behind `follows_text`."""
    hits, noun = (*_hits(table.counts), *table.chance_hits.mean(axis=0)), table.column.noun
    shares = [percent(count / len(table.rows)) for count in hits]
    return (
        f"A node's {noun} tells its community in {shares[0]} of cases, where chance gives {shares[2]}. "
        f"Its community tells its {noun} in {shares[1]}, where chance gives {shares[3]}."
    )


def match_change_text(before: Crosstab, after: Crosstab) -> str:
    return (
        f"The match with “{isolated(after.column.name)}” was {before.agreement.nmi:.2f}, and is now "
        f"{after.agreement.nmi:.2f} (NMI: 1 is perfect)."
    )


def exceptions(run: Run, table: Crosstab) -> pd.DataFrame:
    """The nodes outside the usual community of their value. The rarest exceptions come first."""
    codes, usual = table.codes, table.usual[table.codes]
    shares = (table.counts.max(axis=1) / np.maximum(table.counts.sum(axis=1), 1))[codes]
    odd = np.flatnonzero((usual >= 0) & (usual != table.labels))
    odd = odd[np.lexsort((-run.degrees[table.rows[odd]], -shares[odd]))]
    values = np.array(table.column.values, dtype=object)[codes[odd]]
    return run.node_table(table.rows[odd]).assign(value=values, usual=usual[odd], share_in_usual=shares[odd])


def cell_nodes(run: Run, table: Crosstab, value: str, community: int) -> pd.DataFrame:
    """The best linked first."""
    rows = table.rows[(table.codes == table.column.values.index(value)) & (table.labels == community)]
    rows = rows[np.argsort(-run.degrees[rows], kind="stable")]
    return run.node_table(rows).assign(value=value, degree=run.degrees[rows])
