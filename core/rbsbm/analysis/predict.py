"""Communities for nodes that were not in the fit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rbsbm.analysis.naming import community_names
from rbsbm.analysis.nodes import membership_columns
from rbsbm.reading.new_nodes import read_new_nodes
from rbsbm.run import Run


@dataclass(frozen=True, eq=False)
class Prediction:
    table: pd.DataFrame  # id, community, name, membership_1..k, n_links, n_covariates
    notes: tuple[str, ...]


def predict(run: Run, *inputs: Any, **options: Any) -> Prediction:
    """Place new nodes from their covariates, their links to fitted nodes, or both. The fit does not change.

    Inputs are files or DataFrames, as for read_network: a node table, long-form covariates, an edge list.
    """
    new = read_new_nodes(run.network, *inputs, **options)
    memberships = run.model.predict_memberships(new.covariates, new.out_links, new.in_links)
    labels = memberships.argmax(axis=1)
    table = pd.DataFrame(
        {
            "id": new.ids,
            "community": labels,
            "name": np.array(community_names(run), dtype=object)[labels],
            **membership_columns(memberships),
            "n_links": sum(
                links.count_nonzero(axis=1) for links in (new.out_links, new.in_links) if links is not None
            ),
            "n_covariates": new.covariates.values.count_nonzero(axis=1),
        }
    )
    return Prediction(table, tuple(new.notes))
