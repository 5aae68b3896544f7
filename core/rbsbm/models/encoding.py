"""Covariates as the matrix of features that the RBM sees."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy import sparse

from rbsbm.data.covariates import Covariates

# Without a cap, one outlier outweighs all of a node's links and earns a community of its own.
_MAX_STANDARD_SCORE = 4.0


class Unit(IntEnum):
    """How a covariate is modelled. Saved runs hold these numbers."""

    BERNOULLI = 0
    CATEGORY = 1
    BAG = 2
    GAUSSIAN = 3
    BOUNDED = 4


@dataclass(frozen=True, eq=False)
class Encoding:
    """For each of m covariates, its unit and the shift and scale that its values get."""

    units: np.ndarray
    shift: np.ndarray
    scale: np.ndarray

    @classmethod
    def learn(cls, covariates: Covariates, activity_correction: bool, continuous_unit: str) -> "Encoding":
        kinds = covariates.kinds
        units = np.full(len(covariates), Unit.BERNOULLI, dtype=np.int8)
        shift, scale = np.zeros(len(covariates)), np.ones(len(covariates))
        if activity_correction:
            units[kinds == "category"] = Unit.CATEGORY
            units[kinds == "bag"] = Unit.BAG
            for group in np.unique(covariates.group_of[kinds == "bag"]):
                columns = covariates.group_of == group
                values = covariates.values.data[columns[covariates.values.indices]]
                scale[columns] = np.sqrt(values).mean() if len(values) else 1
        numbers = np.flatnonzero(kinds == "number")
        units[numbers] = Unit.GAUSSIAN if continuous_unit == "gaussian" else Unit.BOUNDED
        for index, values in zip(numbers, _number_columns(covariates, numbers).T, strict=True):
            known = values[~np.isnan(values)]
            if len(known) and continuous_unit == "gaussian":
                shift[index], scale[index] = known.mean(), known.std() if np.ptp(known) else 1
            elif len(known):
                shift[index], scale[index] = known.min(), np.ptp(known) or 1
        return cls(units, shift, scale)

    def _transform(self, values: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Known values of the covariates at `columns`, as features."""
        units, shift, scale = self.units[columns], self.shift[columns], self.scale[columns]
        # A word's tenth use says less than its first.
        damped = np.where(units == Unit.BAG, np.sqrt(np.abs(values)), values)
        scaled = (damped - shift) / scale
        scaled = np.where(
            units == Unit.GAUSSIAN, scaled.clip(-_MAX_STANDARD_SCORE, _MAX_STANDARD_SCORE), scaled
        )
        scaled = np.where(units == Unit.BOUNDED, scaled.clip(0, 1), scaled)
        return np.nan_to_num(np.where(units < Unit.BAG, values > 0, scaled)).astype(np.float32)

    def of_column(self, values: np.ndarray, index: int) -> np.ndarray:
        """(n,) one covariate's features, 0 where its value is NaN."""
        return self._transform(values, np.array(index))

    def features(self, covariates: Covariates) -> sparse.csr_array:
        """(n, m) float32, with nothing stored where a cell is missing."""
        values = covariates.values
        is_number = self.units >= Unit.GAUSSIAN
        data = (~is_number)[values.indices].astype(np.float32)
        in_bag = (self.units == Unit.BAG)[values.indices]
        data[in_bag] = self._transform(values.data[in_bag], values.indices[in_bag])
        features = sparse.csr_array((data, values.indices, values.indptr), values.shape, copy=True)
        if is_number.any():
            numbers = np.flatnonzero(is_number)  # their zeros are values too
            cells = sparse.csr_array(self._transform(_number_columns(covariates, numbers), numbers))
            features += sparse.csr_array((cells.data, numbers[cells.indices], cells.indptr), values.shape)
        features.eliminate_zeros()
        features.sort_indices()
        return compact(features)


def compact(matrix: sparse.sparray, dtype: type = np.float32) -> sparse.csr_array:
    """32-bit indices and, by default, values, which halve the memory that a product reads."""
    matrix = sparse.csr_array(matrix)
    parts = matrix.data.astype(dtype), matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return sparse.csr_array(parts, matrix.shape)


def _number_columns(covariates: Covariates, numbers: np.ndarray) -> np.ndarray:
    values = covariates.values[:, numbers].toarray()
    values[covariates.missing[:, covariates.group_of[numbers]].toarray()] = np.nan
    return values
