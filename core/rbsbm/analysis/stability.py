"""How sure a fit is, from refits on resampled edges and covariates."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from scipy import sparse
from scipy.special import bdtr, bdtrc, stdtrit

from rbsbm.analysis.agreement import matching, overlap
from rbsbm.analysis.blocks import link_counts
from rbsbm.analysis.profiles import profile, ratio
from rbsbm.data.network import Network
from rbsbm.errors import FitCancelled, InputError
from rbsbm.models.base import BlockModel
from rbsbm.models.progress import Callback, Progress
from rbsbm.parallel import run_jobs
from rbsbm.run import Run, Stability

DEFAULT_REFITS = 30
FEWEST_REFITS = 5
MOST_REFITS = 1_000
# Half-samples or a bootstrap double the noise that the fit has already survived, and understate how often
# nodes are right. At this share the two agree: see benchmarks/calibration.py.
KEPT = 0.8
ERROR_RATE = 0.05


@dataclass(frozen=True, eq=False)
class Refit:
    """With its communities in the order of the original's."""

    labels: np.ndarray
    weights: np.ndarray
    blocks: np.ndarray


def check_refits(n_refits: int) -> None:
    if n_refits not in range(FEWEST_REFITS, MOST_REFITS + 1):
        raise InputError(f"The number of refits is {n_refits!r}. Use {FEWEST_REFITS} to {MOST_REFITS:,}.")


def assess_stability(
    run: Run,
    n_refits: int = DEFAULT_REFITS,
    callback: Callback | None = None,
    n_jobs: int | None = None,
    scheduler: str | None = None,
) -> Run:
    """A copy of the run that knows its stability. `callback` gets Progress, and cancels by returning True."""
    check_refits(n_refits)

    def report(done: int) -> None:
        if callback and callback(
            Progress(f"Refitting on resampled data: {done} of {n_refits}", done / n_refits)
        ):
            raise FitCancelled

    report(0)
    stays, overlaps = np.zeros(run.network.n_nodes), np.zeros(run.k)
    weights, log_blocks = _Spread(run.model.weights_), _Spread(_log(run.model.block_matrix_ * KEPT))
    jobs = run_jobs(_refit, (run.network, run.model), range(n_refits), n_jobs, scheduler)
    with closing(cast(Generator[Refit, None, None], jobs)) as refits:  # a cancel must end the jobs at once
        for done, refit in enumerate(refits, start=1):
            stays += refit.labels == run.labels
            shared = overlap(run.labels, refit.labels, (run.k, run.k))
            overlaps += ratio(shared.diagonal(), shared.sum(axis=0) + shared.sum(axis=1) - shared.diagonal())
            weights.add(refit.weights)
            log_blocks.add(_log(refit.blocks))
            report(done)
    intervals = *_weight_intervals(run, weights), *_block_intervals(run, log_blocks)
    return run.with_stability(Stability(stays / n_refits, overlaps / n_refits, *intervals, n_refits))


def _refit(original: tuple[Network, BlockModel], seed: int) -> Refit:
    """The better of two: fresh starts find rival solutions, and a warm start covers for their bad luck."""
    network, model = original
    sample = resample(network, np.random.default_rng(seed))
    refits = (model.refit(sample, start, seed) for start in (model.memberships_, None))
    refit = max(refits, key=lambda candidate: candidate.elbo_)
    order = matching(model.memberships_.T @ refit.memberships_)
    return Refit(
        np.argsort(order)[refit.labels_], refit.weights_[:, order], refit.block_matrix_[np.ix_(order, order)]
    )


def resample(network: Network, rng: np.random.Generator) -> Network:
    """Each edge, word and covariate cell is kept with chance KEPT. A lost cell is missing, not zero."""
    order = network.canonical_order
    ordered = network.of_nodes(order)  # so that the draws do not depend on the order of the input

    def kept(*shape: int) -> np.ndarray:
        return rng.random(shape, dtype=np.float32) < KEPT

    sources, targets, counts = ordered.edges()
    ordered = ordered.with_edges(sources, targets, counts * kept(len(counts)))

    covariates = ordered.covariates
    is_bag = np.array([group.kind == "bag" for group in covariates.groups], dtype=bool)
    lost = ~(kept(*covariates.missing.shape) | is_bag)
    cells = covariates.values.sorted_indices().tocoo()
    groups = covariates.group_of[cells.col]
    stays = np.where(is_bag[groups], kept(cells.nnz), ~lost[cells.row, groups])
    values = sparse.csr_array((cells.data[stays], (cells.row[stays], cells.col[stays])), cells.shape)
    covariates = replace(covariates, values=values, missing=covariates.missing + sparse.csr_array(lost))
    return replace(ordered, covariates=covariates).of_nodes(np.argsort(order))


class _Spread:
    """How far refits fall from an estimate, without keeping them."""

    def __init__(self, estimate: np.ndarray) -> None:
        self.estimate, self.count = estimate, 0
        self.sums, self.squares = np.zeros(estimate.shape), np.zeros(estimate.shape)

    def add(self, values: np.ndarray) -> None:
        self.count += 1
        self.sums += values - self.estimate
        self.squares += (values - self.estimate) ** 2

    def standard_error(self) -> np.ndarray:
        """Subsamples share most of their data, so new samples would vary KEPT / (1 - KEPT) times as much."""
        variance = np.maximum(self.squares - self.sums**2 / self.count, 0) / (self.count - 1)
        return np.sqrt(variance * KEPT / (1 - KEPT))

    def critical_value(self, error_rate: float) -> float:
        return float(stdtrit(self.count - 1, 1 - error_rate / 2))


def _log(chances: np.ndarray) -> np.ndarray:
    return np.log(np.maximum(chances, 1e-12))


def _weight_intervals(run: Run, spread: _Spread) -> tuple[np.ndarray, np.ndarray]:
    """They hold for a covariate's k weights together, so noise has one chance in 20 of marking anything."""
    error_rate = ERROR_RATE / run.k
    reach = spread.critical_value(error_rate) * spread.standard_error()
    low, high = spread.estimate - reach, spread.estimate + reach
    # Resampling cannot add a holder, so a rare covariate that no member has would look certain.
    unproven = _chance_of_counts(run) > error_rate
    return np.where(unproven, np.minimum(low, 0), low), np.where(unproven, np.maximum(high, 0), high)


def _chance_of_counts(run: Run) -> np.ndarray:
    """(m, k) the two-sided p-value of a community's count of holders, were they scattered at random."""
    means, is_counted = profile(run), run.network.covariates.kinds != "number"
    known = means.known[is_counted].astype(int)
    holders = np.rint(np.nan_to_num(means.here[is_counted]) * known).astype(int)
    # Count the rarer of yes and no, for which the binomial is a close and cautious bound.
    counts = np.where(means.overall[is_counted, None] > 0.5, known - holders, holders)
    total, share = counts.sum(axis=1, keepdims=True), ratio(known, known.sum(axis=1, keepdims=True))
    chances = (means.known < 2).astype(float)
    chances[is_counted] = 2 * np.minimum(bdtr(counts, total, share), bdtrc(counts - 1, total, share))
    return chances


def _block_intervals(run: Run, spread: _Spread) -> tuple[np.ndarray, np.ndarray]:
    blocks, counts = run.model.block_matrix_, link_counts(run)
    # Nor can it add an edge, so a cell is never surer than its count of edges allows.
    error = np.maximum(spread.standard_error(), np.sqrt(np.maximum(1 - blocks, 0) / (counts + 1)))
    factor = np.exp(np.minimum(spread.critical_value(ERROR_RATE) * error, 30))
    return blocks / factor, np.maximum(np.minimum(blocks * factor, 1), blocks)
