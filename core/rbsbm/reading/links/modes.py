"""Whether links only ever join one kind of node to another, such as people to events."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rbsbm.data.covariates import Covariates
from rbsbm.data.network import Network, separates
from rbsbm.errors import InputError
from rbsbm.phrases import quoted
from rbsbm.reading import vocabulary as hints
from rbsbm.reading.decisions import Decisions

_FEWEST_NODES = 11  # fewer may keep to their own end by chance
_FEWEST_LINKS = 20  # fewer may all cross a column's two values by chance


def with_modes(
    network: Network,
    ends: tuple[np.ndarray, np.ndarray],
    names: Sequence[str],
    stated: bool,
    decisions: Decisions,
) -> Network:
    """`ends` marks the nodes that are sources and those that are targets, in columns of these `names`."""
    given = decisions.given("modes")
    stated = stated or bool(given)
    apart = not (ends[0] & ends[1]).any() and (stated or (ends[0] | ends[1]).sum() >= _FEWEST_NODES)
    columns = _separating_columns(network)
    # That every link joins a woman to a man may be the finding, so a column must be called a kind of node.
    groups = network.covariates.groups
    telling = hints.MODE.name if network.n_edges >= _FEWEST_LINKS else ("mode", "bipartite").__contains__
    columns = [column for column in columns if stated or apart or telling(groups[column[0]].name)]
    if not (apart or columns):
        if given is not None and decisions.decide("modes", False, ""):
            raise InputError(
                "The network cannot have two modes: some ids are at both ends of the edges. If they are two "
                "kinds of node with the same numbers, say so (--two-mode). Otherwise leave out --modes."
            )
        return network
    if columns:
        _, modes, mode_names = columns[0]
        reason = f"Every link joins {quoted(mode_names[0])} to {quoted(mode_names[1])}."
    else:
        # A node in no edge joins the larger mode.
        modes = np.where(ends[0] | ends[1], ends[1], ends[1].sum() > ends[0].sum()).astype(np.int8)
        reason, mode_names = "No id is at both ends of the edges.", _named(names)
    if not decisions.decide("modes", decisions.given("two_mode") is not False, reason):
        return network
    first, second = (f"{quoted(name)} ({(modes == i).sum():,})" for i, name in enumerate(mode_names))
    decisions.note(f"This is a two-mode network of {first} and {second}. A community holds nodes of both.")
    covariates = network.covariates
    for group, *_ in columns:
        decisions.note(
            f"{quoted(covariates.groups[group].name)} only tells the modes apart, so no fit sees it."
        )
    if columns:
        covariates = covariates.without(np.flatnonzero(np.isin(covariates.group_of, [c[0] for c in columns])))
    return replace(network, covariates=covariates, modes=modes, mode_names=mode_names)


def _separating_columns(network: Network) -> list[tuple[int, np.ndarray, tuple[str, str]]]:
    """The groups of covariates with two values that every link crosses: each with its modes and names."""
    covariates, found = network.covariates, []
    sizes = np.bincount(covariates.group_of, minlength=len(covariates.groups))
    for index, group in enumerate(covariates.groups):
        if (group.kind, sizes[index]) not in (("flag", 1), ("category", 2)):
            continue
        last = int(np.flatnonzero(covariates.group_of == index)[-1])
        values = covariates.column(last)
        if not np.isnan(values).any() and separates(modes := values.astype(np.int8), network.adjacency):
            found.append((index, modes, _levels(covariates, last)))
    return found


def _levels(covariates: Covariates, last: int) -> tuple[str, str]:
    group = covariates.groups[covariates.group_of[last]]
    if group.kind == "flag":
        return f"{group.name}: no", f"{group.name}: yes"
    first, second = (name.removeprefix(f"{group.name}: ") for name in covariates.names[last - 1 : last + 1])
    return (first, second) if not first.isdigit() else (f"{group.name} {first}", f"{group.name} {second}")


def _named(names: Sequence[str]) -> tuple[str, str]:
    generic = hints.SOURCE.name(names[0]) or hints.words_of(names[0])[:1] == ("column",)
    return ("sources", "targets") if generic else (names[0], names[1])
