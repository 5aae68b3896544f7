"""Missing links with their reasons, and a check of how well they are predicted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.base import clone
from sklearn.metrics import roc_auc_score, roc_curve

from rbsbm.analysis.holdout import hide_links
from rbsbm.analysis.link_scorer import contributions, fitted_scorer
from rbsbm.analysis.link_search import MOST_MISSING_LINKS, likeliest, likeliest_overall
from rbsbm.analysis.link_terms import OPPOSITES, TERMS, link_terms, other_relations
from rbsbm.analysis.relations import chosen, relation_index
from rbsbm.analysis.wording import isolated, listed
from rbsbm.data.relations import values_at
from rbsbm.errors import InputError
from rbsbm.models.progress import Callback, Progress, announce
from rbsbm.phrases import counted
from rbsbm.run import Run
from rbsbm.simulate import Seed, generator


@dataclass(frozen=True, eq=False)
class LinkCheck:
    """How well hidden links are told from unlinked pairs, by the "explained" and by the "block" score."""

    n_hidden: int
    auc: dict[str, float]
    curves: dict[str, tuple[np.ndarray, np.ndarray]]  # rates of false and of true positives


def score_links(run: Run, pairs: Iterable[tuple[str, str]], *, relation: str | None = None) -> pd.DataFrame:
    """Score given pairs of nodes as links, with reasons.

    Parameters
    ----------
    run : Run
        A network and its fitted model.
    pairs : iterable of (str, str)
        The ids of a source and a target.
    relation : str, optional
        The name of the relation to predict. By default, a link of any kind that is not negative.

    Returns
    -------
    DataFrame
        The columns of `missing_links`, in the order given, and whether each pair is ``linked`` already.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> rbsbm.score_links(run, [("1", "2"), ("1", "3")])["target"].tolist()
    ['2', '3']
    """
    rows = [(run.row(source), run.row(target)) for source, target in pairs]
    sources, targets = np.array(rows, dtype=int).reshape(-1, 2).T
    index = relation_index(run.network, relation)
    table, scores = _link_table(run, sources, targets, index), ["score", "block_score", "reasons"]
    if (modes := run.network.modes) is not None:
        table.loc[modes[sources] == modes[targets], scores] = 0.0, 0.0, "two nodes of one mode"
    table.loc[sources == targets, scores] = 0.0, 0.0, "the same node twice"
    return table.assign(linked=values_at(chosen(run.network, index).links, sources, targets) > 0)


def missing_links(
    run: Run, node: str | None = None, limit: int = 50, *, relation: str | None = None
) -> pd.DataFrame:
    """List the likeliest links among pairs that have none in either direction.

    A pair with a link of the opposite sign is never listed, nor two nodes of one mode.
    The first call fits once more, with some links hidden, to learn what an unseen link looks like.

    Parameters
    ----------
    run : Run
        A network and its fitted model.
    node : str, optional
        An id, to list only that node's missing links.
    limit : int, default=50
        How many to list, at most 1,000.
    relation : str, optional
        The name of the relation to predict. By default, a link of any kind that is not negative.

    Returns
    -------
    DataFrame
        Best first: ``source``, ``target`` and their names; ``score``, which ranks and is not a chance;
        ``block_score``, the chance of a link from the communities alone; ``log_odds`` and its terms;
        and ``reasons`` in words.

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> links = rbsbm.missing_links(run, limit=5)
    >>> len(links), links["score"].is_monotonic_decreasing
    (5, True)
    """
    if not 1 <= limit <= MOST_MISSING_LINKS:
        raise InputError(f"Cannot list {limit} missing links. Ask for 1 to {MOST_MISSING_LINKS:,}.")
    index = relation_index(run.network, relation)
    pairs = (
        likeliest_overall(run, index) if node is None else likeliest(run, np.array([run.row(node)]), index)
    )
    return _link_table(run, pairs[0, :limit], pairs[1, :limit], index)


def prepare_links(run: Run, callback: Callback | None = None, relation: str | None = None) -> None:
    """Do the slow part, one refit and the search, so that later calls answer at once."""
    announce(callback, Progress("Learning what a hidden link looks like", 0.1))
    fitted_scorer(run, index := relation_index(run.network, relation))
    announce(callback, Progress("Searching for missing links", 0.6))
    likeliest_overall(run, index)


def link_warnings(run: Run, relation: str | None = None) -> list[str]:
    doubt = "On hidden links this score did not clearly beat guessing, so its ranking may be chance."
    return [] if fitted_scorer(run, relation_index(run.network, relation)).beats_guessing else [doubt]


def links_ready(run: Run, relation: str | None = None) -> bool:
    return likeliest_overall.is_known(run, relation_index(run.network, relation))


@dataclass(frozen=True)
class ForRelation:
    """One of the slow analyses here, for one relation. Equal ones are the same key of a run's cache."""

    analysis: Callable[..., Any]
    relation: str | None

    def __call__(self, run: Run, callback: Callback | None = None) -> Any:
        return self.analysis(run, callback=callback, relation=self.relation)


def check_links(
    run: Run,
    hidden: float = 0.2,
    callback: Callback | None = None,
    random_state: Seed = 0,
    *,
    relation: str | None = None,
) -> LinkCheck:
    """Hide some links, fit afresh on the rest, and see whether the hidden ones are found.

    Parameters
    ----------
    run : Run
        A network and its fitted model.
    hidden : float, default=0.2
        The share of linked pairs to hide.
    callback : callable, optional
        Receives a `Progress` now and then, and cancels by returning True.
    random_state : int, RandomState, Generator or None, default=0
        The source of random draws. The same int gives the same result.
    relation : str, optional
        The name of the relation to predict. By default, a link of any kind that is not negative.

    Returns
    -------
    LinkCheck
        ``n_hidden``, and the ``auc`` and ROC ``curves`` of the scores "explained" and "block".

    Examples
    --------
    >>> import rbsbm
    >>> network = rbsbm.planted(90, 3, 9, within=0.4, signal=4).network
    >>> run = rbsbm.Run(network, rbsbm.RBSBM(3).fit(network))
    >>> rbsbm.check_links(run).auc["block"] > 0.75
    True
    """
    if not 0 < hidden < 1:
        raise InputError(f"The hidden share is {hidden}. Use a number between 0 and 1, such as 0.2.")
    index = relation_index(run.network, relation)
    split = hide_links(run.network, hidden, generator(random_state), relation=index)

    def report(progress: Progress) -> bool | None:
        stage = "Fitting without the hidden links"
        return callback and callback(replace(progress, stage=stage, fraction=0.7 * progress.fraction))

    # Not model.refit: an automatic k or covariate weight has seen the hidden links.
    blind = Run(split.training, clone(run.model).fit(split.training, report))
    announce(callback, Progress("Scoring the hidden links", 0.75))
    scores = {
        "explained": contributions(blind, split.sources, split.targets, index).sum(axis=1),
        "block": link_terms(blind, index)["communities"].products(split.sources, split.targets),
    }
    return LinkCheck(
        int(split.is_link.sum()),
        {name: float(roc_auc_score(split.is_link, score)) for name, score in scores.items()},
        {name: roc_curve(split.is_link, score)[:2] for name, score in scores.items()},
    )


def _link_table(run: Run, sources: np.ndarray, targets: np.ndarray, relation: int | None) -> pd.DataFrame:
    terms, scorer = link_terms(run, relation), fitted_scorer(run, relation)
    parts = contributions(run, sources, targets, relation)
    log_odds = scorer.baseline + parts.sum(axis=1)
    common = terms["neighbours"].products(sources, targets).astype(int)
    opposed = {
        name: OPPOSITES[name] for name, weight in zip(terms, scorer.weights, strict=True) if weight < 0
    }
    return run.pair_table(sources, targets).assign(
        score=expit(log_odds),
        block_score=terms["communities"].products(sources, targets),
        log_odds=log_odds,
        **dict(zip(terms, parts.T, strict=True)),
        reasons=[
            _reasons(row, TERMS | {"neighbours": counted(n_common, "common neighbour")} | others | opposed)
            for row, n_common, others in zip(
                parts.tolist(), common.tolist(), _other_links(run, sources, targets, relation), strict=True
            )
        ],
    )


def _other_links(
    run: Run, sources: np.ndarray, targets: np.ndarray, relation: int | None
) -> list[dict[str, str]]:
    """For each pair, the words for the term "relations", if there is one."""
    if not (others := other_relations(run, relation)):
        return [{}] * len(sources)
    names = np.array([f"“{isolated(each.name)}”" for each in others], dtype=object)
    amounts = [values_at(r.links, sources, targets) + values_at(r.links, targets, sources) for r in others]
    return [{"relations": f"a link in {' + '.join(names[row > 0])}"} for row in np.transpose(amounts)]


def _reasons(parts: list[float], words: dict[str, str]) -> str:
    """The strongest terms in favour."""
    ranked = sorted(zip(parts, words.values(), strict=True), reverse=True)
    least = 0.1 * max(1, ranked[0][0])
    return listed([text for part, text in ranked[:3] if part > least]) or "nothing in favour"
