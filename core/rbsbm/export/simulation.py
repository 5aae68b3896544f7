"""A simulated network as CSV files, with its truth in a folder beside them."""

import numpy as np
import pandas as pd

from rbsbm.analysis.nodes import membership_columns
from rbsbm.export.sheets import csv_bytes
from rbsbm.simulate import Simulation


def simulation_files(simulation: Simulation) -> dict[str, bytes]:
    """Content by relative path. The column `class` holds each node's true top community."""
    network, covariates = simulation.network, simulation.network.covariates
    sources, targets, _ = network.edges()
    communities = [f"community_{community + 1}" for community in range(len(simulation.block_matrix))]
    is_number = covariates.kinds == "number"
    columns = {
        name: covariates.column(index).astype(float if is_number[index] else np.int8)
        for index, name in enumerate(covariates.names)
    }
    tables = {
        "edges.csv": {"source": network.ids[sources], "target": network.ids[targets]},
        "nodes.csv": {"id": network.ids, "class": network.classes, **columns},
        "truth/memberships.csv": {"id": network.ids, **membership_columns(simulation.memberships)},
        "truth/weights.csv": {
            "covariate": covariates.names,
            **dict(zip(communities, simulation.weights.T, strict=True)),
        },
        "truth/blocks.csv": {
            "from": communities,
            **dict(zip(communities, simulation.block_matrix.T, strict=True)),
        },
    }
    return {path: csv_bytes(pd.DataFrame(table), for_excel=False) for path, table in tables.items()}
