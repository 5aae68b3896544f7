"""The same model again, on fewer covariates."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

import pandas as pd
from sklearn.base import clone

from rbsbm.data.network import Network
from rbsbm.errors import InputError
from rbsbm.models.progress import Callback
from rbsbm.phrases import examples
from rbsbm.run import Run
from rbsbm.simulate import Simulation


def drop_covariates(network: Network, names: Sequence[str]) -> Network:
    """Leave covariates out of a network.

    Parameters
    ----------
    network : Network
        It is not changed.
    names : sequence of str
        Names of covariates. A node that loses its level of a category becomes missing there.

    Returns
    -------
    Network
        The same nodes and links, with the other covariates.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, n_covariates=3).network
    >>> rbsbm.drop_covariates(network, ["x2"]).covariates.names.tolist()
    ['x1', 'x3']
    """
    indices = {name: index for index, name in enumerate(network.covariates.names)}
    for name in names:
        if name not in indices:
            close = get_close_matches(name, indices) or indices
            hint = f"Use one such as {examples(close)}." if close else "This network has none."
            raise InputError(f"Cannot leave out {name!r}: no covariate has that name. {hint}")
    return replace(network, covariates=network.covariates.without(indices[name] for name in names))


def truth_for(network: Network, truth: Simulation | None) -> Simulation | None:
    """A simulation's truth, cut down to the covariates that the network still has."""
    if truth is None:
        return None
    kept = pd.Index(truth.network.covariates.names).isin(network.covariates.names)
    return replace(truth, network=network, weights=truth.weights[kept])


def without_covariates(run: Run, names: Sequence[str] | None = None, callback: Callback | None = None) -> Run:
    """A new fit with the same k and settings, without these covariates, or without any."""
    dropped = list(run.network.covariates.names if names is None else names)
    network = drop_covariates(run.network, dropped)
    model = clone(run.model).set_params(n_communities=run.k).fit(network, callback)
    source = replace(run.source, dropped=(*run.source.dropped, *dropped))
    return Run(network, model, source, truth_for(network, run.truth))
