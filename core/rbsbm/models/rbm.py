"""The covariate half of the model: all units of a network's covariates, over one feature matrix."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from rbsbm.data.covariates import Covariates
from rbsbm.models import kernels
from rbsbm.models.encoding import Encoding, Unit, compact
from rbsbm.models.stacks import Factor, PerStart, add_to_rows, as_rows, product, repeated, to_lines, wide
from rbsbm.models.sums import column_sums
from rbsbm.models.units import Bag, Bernoulli, Bounded, Family, Gaussian, Multinomial, UnitInterval

Smoothing = tuple[float, ...]  # for each family

_SINGLE_UNITS: dict[Unit, type[Bernoulli | Gaussian | Bounded]] = {
    Unit.BERNOULLI: Bernoulli,
    Unit.GAUSSIAN: Gaussian,
    Unit.BOUNDED: Bounded,
}
_FIRST_SMOOTHING = {Unit.GAUSSIAN: 1.0, Unit.BAG: 1.0}
# Shares of filled cells from which a dense product beats SciPy's, and the kernels'.
_DENSE_SHARE, _DENSE_SHARE_COMPILED = 0.25, 0.6
_SMOOTHING_GRID = (0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 1e3, 1e5)


class Tally(NamedTuple):
    """Sufficient statistics, (m, k) each: Yᵀq, and the members whose cell is not missing."""

    sums: np.ndarray
    seen: np.ndarray


class Features:
    """Encoded covariates of some nodes, which can be scored and tallied."""

    def __init__(self, covariates: Covariates, encoding: Encoding) -> None:
        self.matrix = encoding.features(covariates)
        self.missing = compact(covariates.missing)
        self.group_of = covariates.group_of
        self._has_offsets = not np.isin(encoding.units, (Unit.CATEGORY, Unit.BAG)).all()

    def scores(self, weights: np.ndarray, offsets: np.ndarray, dtype: np.dtype) -> np.ndarray:
        """(n, k) log-likelihood of each node's known covariates in each community."""
        weights = weights.astype(dtype, copy=False)
        if not self._has_offsets:
            return self.times(weights)
        constants = -column_sums(offsets)
        if dtype == np.float32 and self._dense is not None:
            scores = _dense_times(self._dense, np.concatenate([weights, constants[None]], dtype=dtype))
        else:
            scores = add_to_rows(self.times(weights), constants)
        if self.missing.nnz:
            firsts = np.flatnonzero(np.diff(self.group_of, prepend=-1))
            scores += product(self.missing, np.add.reduceat(offsets, firsts).astype(dtype))
        return scores

    def tally(self, memberships: np.ndarray, sizes: np.ndarray) -> Tally:
        if memberships.dtype == np.float32 and self._dense is not None:
            sums = product(self._dense.T[:-1], memberships)
        elif kernels.serve(memberships):
            sums = kernels.native.tally(self.matrix, to_lines(memberships))
        else:
            sums = product(self._transposed, memberships)
        if not self.missing.nnz:
            return Tally(sums, repeated(sizes, len(sums)))
        return Tally(sums, np.maximum(sizes - product(self.missing.T, memberships), 0)[self.group_of])

    def times(self, weights: np.ndarray) -> np.ndarray:
        """(n, k) the features times weights."""
        if not len(weights):
            return as_rows(np.zeros((*weights.shape[1:], self.matrix.shape[0]), weights.dtype))
        if weights.dtype != np.float32:
            return product(self.matrix, weights)
        if self._dense is not None:
            return _dense_times(self._dense[:, :-1], weights)
        if kernels.serve(weights):
            return as_rows(kernels.native.times(self.matrix, weights, True))
        return self._factor.times(weights)

    @cached_property
    def _dense(self) -> np.ndarray | None:
        """The features as an array, if that multiplies faster in single precision.

        A last column of ones lets the same product add each community's constant.
        """
        least = _DENSE_SHARE_COMPILED if kernels.serve(self.matrix.data) else _DENSE_SHARE
        n, m = self.matrix.shape
        if self.matrix.nnz <= least * n * m:
            return None
        dense = np.ones((n, m + 1), self.matrix.dtype, order="F")
        self.matrix.toarray(out=dense[:, :-1])
        return dense

    @cached_property
    def _transposed(self) -> sparse.csc_array:
        return self.matrix.T

    @cached_property
    def _factor(self) -> Factor:
        return Factor(self.matrix)

    def __getstate__(self) -> dict[str, Any]:
        """A worker makes its own factors, so that the features travel once."""
        made = "_dense", "_transposed", "_factor"
        return {name: value for name, value in vars(self).items() if name not in made}


def _dense_times(features: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The kernels go on with lines, so for them the result is a view of those."""
    if kernels.serve(weights):
        return as_rows((wide(weights).T @ features.T).reshape(*weights.shape[1:], len(features)))
    return product(features, weights)


class RBM:
    """With one community a node the RBM is a mixture, so its M-step has a closed form."""

    def __init__(self, covariates: Covariates, encoding: Encoding) -> None:
        self.features = Features(covariates, encoding)
        self.units = encoding.units
        matrix = self.features.matrix
        seen = matrix.shape[0] - covariates.missing.sum(axis=0)[covariates.group_of]
        present = [Unit(code) for code in np.unique(self.units)]
        self.families: list[Family] = []
        for unit in present:
            columns = np.flatnonzero(self.units == unit)
            data = columns, matrix if len(present) == 1 else matrix[:, columns], seen[columns]
            if unit in (Unit.CATEGORY, Unit.BAG):
                self.families.append(
                    (Bag if unit == Unit.BAG else Multinomial)(*data, covariates.group_of[columns])
                )
            else:
                self.families.append(_SINGLE_UNITS[unit](*data))
        self._bag = next((family for family in self.families if isinstance(family, Bag)), None)
        self.baseline = sum(family.baseline() for family in self.families)
        self.first_smoothing = tuple(_FIRST_SMOOTHING.get(unit, 20.0) for unit in present)

    def parts(self, tally: Tally, quick: bool = False) -> Iterator[tuple[Family, np.ndarray, np.ndarray]]:
        """Each family with its rows of the tally. If `quick`, words and numbers keep its precision."""
        for family in self.families:
            rows = slice(None) if len(self.families) == 1 else family.columns
            sums = wide(tally.sums)[rows]
            if not (quick and isinstance(family, (Bag, Gaussian))):
                sums = sums.astype(np.float64)
            yield family, sums, wide(tally.seen)[rows]

    def fit(self, tally: Tally, smoothing: Smoothing) -> tuple[np.ndarray, np.ndarray, PerStart]:
        """Weights, offsets, and the gain in smoothed log-likelihood over one community."""
        shape, starts = tally.sums.shape, math.prod(tally.sums.shape[1:-1])
        fits = [
            family.fit(sums, seen, strength, starts)
            for (family, sums, seen), strength in zip(self.parts(tally, quick=True), smoothing, strict=True)
        ]
        if len(fits) == 1:  # the usual case with text, where copying by rows would cost the most
            weights, offsets, gain = fits[0]
        else:
            (weights, offsets), gain = np.empty((2, *wide(tally.sums).shape)), np.zeros(starts)
            for family, fit in zip(self.families, fits, strict=True):
                weights[family.columns], offsets[family.columns], part = fit
                gain += part
        return weights.reshape(shape), offsets.reshape(shape), gain.reshape(shape[1:-1])

    def evidence(self, tally: Tally) -> tuple[float, Smoothing]:
        """The gain with all rates integrated out, and the smoothing that makes it largest.

        Useless covariates get so much smoothing that their weights vanish.
        """
        best = [
            max((family.evidence(sums, seen, strength), strength) for strength in _SMOOTHING_GRID)
            for family, sums, seen in self.parts(tally)
        ]
        gain = sum(
            evidence - family.shape_gain(sums, seen, strength)
            for (family, sums, seen), (evidence, strength) in zip(self.parts(tally), best, strict=True)
        )
        return gain, tuple(strength for _, strength in best)

    def own_influence(self, tally: Tally, smoothing: Smoothing) -> np.ndarray | None:
        """(m, k) the part of each weight that a member's own words put there; None without a bag."""
        if self._bag is None:
            return None
        bag, sums, strength = self._bag, wide(tally.sums), smoothing[self.families.index(self._bag)]
        if len(self.families) == 1:
            return bag.own_influence(sums, strength).reshape(tally.sums.shape)
        influence = np.zeros_like(tally.sums)
        wide(influence)[bag.columns] = bag.own_influence(sums[bag.columns], strength)
        return influence

    def origin(self) -> np.ndarray:
        """(m,) the paper's u for a single community."""
        origin = np.zeros(len(self.units))
        for family in self.families:
            if isinstance(family, UnitInterval):
                origin[family.columns] = family.origin[:, 0]
        return origin

    def amounts(self) -> np.ndarray:
        """(n,) how much is known about each node: its bag sizes plus its other known columns."""
        in_bag = self.units == Unit.BAG
        others = np.zeros(self.features.missing.shape[1])
        others[self.features.group_of[~in_bag]] = 1
        matrix: sparse.csr_array = self.features.matrix
        return matrix @ in_bag.astype(np.float32) + others.sum() - self.features.missing @ others
