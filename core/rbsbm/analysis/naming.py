"""A short, distinct name for every community."""

from collections import Counter

import numpy as np

from rbsbm.analysis.covariates import notable_scores
from rbsbm.analysis.profiles import profile
from rbsbm.run import Run, per_fit

USUAL_TERMS = 2
MOST_TERMS = 4
# Levels that say nothing without the name of their column.
VAGUE_LEVELS = {"other", "others", "none", "unknown", "yes", "true", "false", "low", "medium", "high"}


def community_names(run: Run) -> list[str]:
    """The user's name for each community, else one made from its top covariates."""
    return [run.names.get(community, name) for community, name in enumerate(_automatic_names(run))]


def community_titles(run: Run) -> list[str]:
    """Number and name, as a community is shown everywhere."""
    shaky = np.zeros(run.k, dtype=bool) if run.stability is None else run.stability.shaky_communities
    return [
        f"{community + 1} · {name}{' (shaky)' if shaky[community] else ''}"
        for community, name in enumerate(community_names(run))
    ]


@per_fit
def _automatic_names(run: Run) -> list[str]:
    if run.k == 1:
        return ["all nodes"]
    terms = [_terms(run, community) for community in range(run.k)]
    lengths = [USUAL_TERMS] * run.k
    for _ in range(MOST_TERMS - USUAL_TERMS):
        heads = [frozenset(words[:length]) for words, length in zip(terms, lengths, strict=True)]
        lengths = [length + (heads.count(head) > 1) for head, length in zip(heads, lengths, strict=True)]
    names = [", ".join(words[:length]) for words, length in zip(terms, lengths, strict=True)]
    return [
        name
        if name and names.count(name) == 1
        else ", ".join(filter(None, [name, _landmark(run, community)]))
        for community, name in enumerate(names)
    ]


def _terms(run: Run, community: int) -> list[str]:
    """Words for what marks a community, best first, or failing that for what it lacks."""
    scores = notable_scores(run)[:, community]
    is_number = run.network.covariates.kinds == "number"
    # "high topic" says more than "low other topic".
    appeal = np.abs(scores) / np.where(scores < 0, 2, 1)
    ranked = np.argsort(-appeal, kind="stable")[: np.count_nonzero(scores)]
    has, numbers = ranked[(scores[ranked] > 0) & ~is_number[ranked]], ranked[is_number[ranked]]
    numbers = numbers[appeal[numbers] >= appeal[numbers].max(initial=0) / 3]
    # "Brazil" reads better than "low latitude", if most members have it, or many do and few others.
    here, overall = profile(run).here[has, community], profile(run).overall[has]
    n_leading = int(np.cumprod(here >= np.clip(3 * overall, 0.2, 0.5)).sum())
    marks = [*has[:n_leading], *numbers, *has[n_leading:]] or list(ranked)
    terms = (_term(run, index, scores[index] > 0) for index in marks[: 2 * MOST_TERMS])
    return list(dict.fromkeys(terms))[:MOST_TERMS]


def _term(run: Run, index: int, is_positive: bool) -> str:
    name, kind = _short_names(run)[index], run.network.covariates.kinds[index]
    if kind == "number":
        return f"{'high' if is_positive else 'low'} {name}"
    return name if is_positive else f"{'no' if kind == 'bag' else 'not'} {name}"


@per_fit
def _short_names(run: Run) -> list[str]:
    """A level without its column ("Boston"), where that is clear. Words of a text always are."""
    covariates = run.network.covariates
    levels = [
        name.removeprefix(f"{covariates.groups[group].name}: ")
        for name, group in zip(covariates.names, covariates.group_of, strict=True)
    ]
    uses = Counter(levels)
    return [
        level
        if (uses[level] == 1 or kind == "bag")
        and len(level) > 2
        and level[0].isalpha()
        and level.lower() not in VAGUE_LEVELS
        else name
        for name, level, kind in zip(covariates.names, levels, covariates.kinds, strict=True)
    ]


def _landmark(run: Run, community: int) -> str:
    """The best-linked member, for a community that covariates do not set apart."""
    members = np.flatnonzero(run.labels == community)
    if not len(members):
        return f"empty {community + 1}"
    hub = members[run.degrees[members].argmax()]
    name, node = run.network.names[hub], run.network.ids[hub]
    if not run.degrees[hub]:
        return f"unlinked, such as {name}"
    if (run.network.names == name).sum() > 1:
        return f"around {name} ({node})"
    return f"around node {name}" if name.isdigit() else f"around {name}"
