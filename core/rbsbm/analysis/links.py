"""Link prediction with reasons: a logistic regression over the terms of link_terms.py."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score, roc_curve

from rbsbm.analysis.holdout import hide_links
from rbsbm.analysis.link_terms import OPPOSITES, TERMS, either_way, link_terms
from rbsbm.analysis.refits import announce
from rbsbm.analysis.wording import counted, listed
from rbsbm.errors import InputError
from rbsbm.models.progress import Callback, Progress
from rbsbm.run import Run, per_fit

LEARNING_SHARE = 0.15
MOST_LEARNING_LINKS = 20_000
MOST_MISSING_LINKS = 1_000
# The search over the whole network scores about this many pairs, and so many at a time.
SEARCH_PAIRS = 30_000_000
SEARCH_PAIRS_AT_ONCE = 1_000_000
WALKS_A_NODE = 3


@dataclass(frozen=True, eq=False)
class Scorer:
    """Log-odds = baseline + weights · (terms − typical), were half of all pairs hidden links."""

    weights: np.ndarray
    typical: np.ndarray  # the mean terms of an unlinked pair
    baseline: float


@dataclass(frozen=True, eq=False)
class LinkCheck:
    """How well hidden links are told from unlinked pairs, by the "explained" and by the "block" score."""

    n_hidden: int
    auc: dict[str, float]
    curves: dict[str, tuple[np.ndarray, np.ndarray]]  # rates of false and of true positives


def score_links(run: Run, pairs: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """Scores and reasons for pairs of ids, in the order given."""
    rows = np.array([(run.row(source), run.row(target)) for source, target in pairs], dtype=int).reshape(
        -1, 2
    )
    sources, targets = rows.T
    table = _link_table(run, sources, targets)
    table.loc[sources == targets, ["score", "block_score", "reasons"]] = 0.0, 0.0, "the same node twice"
    return table.assign(linked=run.network.adjacency[sources, targets] > 0 if len(rows) else False)


def missing_links(run: Run, node: str | None = None, limit: int = 50) -> pd.DataFrame:
    """The likeliest links among pairs that have none in either direction: of one node, or overall."""
    if not 1 <= limit <= MOST_MISSING_LINKS:
        raise InputError(f"limit is {limit}. Ask for 1 to {MOST_MISSING_LINKS:,} links.")
    pairs = _likeliest_overall(run) if node is None else _likeliest(run, np.array([run.row(node)]))
    return _link_table(run, *pairs[:, :limit])


def prepare_links(run: Run, callback: Callback | None = None) -> None:
    """Do the slow part, one refit and the search, so that later calls answer at once."""
    announce(callback, "Learning what a hidden link looks like", 0.1)
    _scorer(run)
    announce(callback, "Searching for missing links", 0.6)
    _likeliest_overall(run)


def links_ready(run: Run) -> bool:
    return _likeliest_overall in run.cache


def check_links(
    run: Run, hidden: float = 0.2, callback: Callback | None = None, random_state: int = 0
) -> LinkCheck:
    """Hide a share of the links, start afresh on the rest, and see whether the hidden ones are found."""
    if not 0 < hidden < 1:
        raise InputError(f"The hidden share is {hidden}. Use a number between 0 and 1, such as 0.2.")
    split = hide_links(run.network, hidden, np.random.default_rng(random_state))

    def report(progress: Progress) -> bool | None:
        stage = "Fitting without the hidden links"
        return callback and callback(replace(progress, stage=stage, fraction=0.7 * progress.fraction))

    # Not model.refit: an automatic k or covariate weight has seen the hidden links.
    blind = Run(split.training, clone(run.model).fit(split.training, report))
    announce(callback, "Scoring the hidden links", 0.75)
    scores = {
        "explained": _contributions(blind, split.sources, split.targets).sum(axis=1),
        "block": link_terms(blind)["communities"].products(split.sources, split.targets),
    }
    return LinkCheck(
        int(split.is_link.sum()),
        {name: float(roc_auc_score(split.is_link, score)) for name, score in scores.items()},
        {name: roc_curve(split.is_link, score)[:2] for name, score in scores.items()},
    )


def _term_values(run: Run, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    return np.column_stack([term.of_pairs(sources, targets) for term in link_terms(run).values()])


@per_fit
def _scorer(run: Run) -> Scorer:
    """Learn on links that a second fit never saw: to the fit that saw it, every link looks likely."""
    split = hide_links(run.network, LEARNING_SHARE, np.random.default_rng(1), MOST_LEARNING_LINKS)
    inner = Run(split.training, run.model.refit(split.training, random_state=0))
    values = _term_values(inner, split.sources, split.targets)
    typical, spread = values[~split.is_link].mean(axis=0), np.maximum(values.std(axis=0), 1e-6)
    regression = LogisticRegression(class_weight="balanced", solver="newton-cholesky")
    regression.fit((values - typical) / spread, split.is_link)
    return Scorer(regression.coef_[0] / spread, typical, float(regression.intercept_[0]))


def _contributions(run: Run, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """(p, terms) log-odds over those of a typical unlinked pair."""
    return (_term_values(run, sources, targets) - _scorer(run).typical) * _scorer(run).weights


def _link_table(run: Run, sources: np.ndarray, targets: np.ndarray) -> pd.DataFrame:
    terms, scorer, parts = link_terms(run), _scorer(run), _contributions(run, sources, targets)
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
            _reasons(row, TERMS | {"neighbours": counted(n_common, "common neighbour")} | opposed)
            for row, n_common in zip(parts.tolist(), common.tolist(), strict=True)
        ],
    )


def _reasons(parts: list[float], words: dict[str, str]) -> str:
    """The strongest terms in favour."""
    ranked = sorted(zip(parts, words.values(), strict=True), reverse=True)
    least = 0.1 * max(1, ranked[0][0])
    return listed([text for part, text in ranked[:3] if part > least]) or "nothing in favour"


@per_fit
def _likeliest_overall(run: Run) -> np.ndarray:
    n = run.network.n_nodes
    return _likeliest(run, np.arange(n) if n * n <= SEARCH_PAIRS else _promising_rows(run, SEARCH_PAIRS // n))


def _promising_rows(run: Run, count: int) -> np.ndarray:
    """The nodes with the best missing link among a few drawn two steps away."""
    graph, rng = either_way(run), np.random.default_rng(0)
    degrees = np.diff(graph.indptr)
    starts = ends = np.repeat(np.flatnonzero(degrees), WALKS_A_NODE)
    for _ in range(2):
        ends = graph.indices[graph.indptr[ends] + rng.integers(degrees[ends])]
    unlinked = (starts != ends) & (graph[starts, ends] == 0)
    starts, ends = starts[unlinked], ends[unlinked]
    promise = np.full(len(degrees), -np.inf)
    np.maximum.at(promise, starts, _contributions(run, starts, ends).sum(axis=1))
    return np.argsort(-promise, kind="stable")[:count]


def _likeliest(run: Run, rows: np.ndarray) -> np.ndarray:
    """(2, p) the best unlinked pairs with an end in `rows`, best first, each in its likelier direction."""
    n, terms, weights = run.network.n_nodes, link_terms(run), _scorer(run).weights
    found = []
    for part in np.array_split(rows, min(len(rows), 1 + len(rows) * n // SEARCH_PAIRS_AT_ONCE)):
        columns, linked = either_way(run)[part].nonzero()
        for incoming in (False, True) if run.network.directed else (False,):
            scores = np.zeros((n, len(part)))
            for term, weight in zip(terms.values(), weights, strict=True):
                scores += weight * term.of_rows(part, incoming)
            scores[linked, columns] = scores[part, np.arange(len(part))] = -np.inf
            # A pair can turn up once from each end.
            keep = min(scores.size, 2 * MOST_MISSING_LINKS)
            others, mine = np.unravel_index(np.argpartition(scores, -keep, axis=None)[-keep:], scores.shape)
            ends = (others, part[mine]) if incoming else (part[mine], others)
            found.append(pd.DataFrame({"source": ends[0], "target": ends[1], "score": scores[others, mine]}))
    best = pd.concat(found).query("score > -inf").sort_values("score", ascending=False, kind="stable")
    pairs = best[["source", "target"]].to_numpy()
    return pairs[~pd.DataFrame(np.sort(pairs, axis=1)).duplicated()][:MOST_MISSING_LINKS].T
