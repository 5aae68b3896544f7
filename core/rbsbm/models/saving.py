"""A fitted model as JSON and numeric arrays. The names here are part of the format of saved runs."""

from dataclasses import asdict, fields
from typing import Any

import numpy as np

from rbsbm.models.base import BlockModel, Fitted
from rbsbm.models.encoding import Encoding
from rbsbm.models.partition import Balance
from rbsbm.models.registry import MODELS
from rbsbm.models.selection import Selection
from rbsbm.models.solution import Solution

_SOLUTION_ARRAYS = [field.name for field in fields(Solution) if field.type is np.ndarray]
_ENCODING_ARRAYS = [field.name for field in fields(Encoding)]


def dump_model(model: BlockModel) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    fitted = model.fitted_
    description = {
        "model": model.model_name,
        "settings": model.settings(),
        "covariate_weight": fitted.balance.weight,
        "smoothing": list(fitted.balance.smoothing),
        "directed": bool(fitted.directed),
        "poisson": bool(fitted.poisson),
        "mean_degree": fitted.mean_degree,
        "has_structure": bool(fitted.has_structure),
        "evidence": fitted.solution.evidence,
        "converged": fitted.solution.converged,
        "mixing": fitted.solution.mixing,
        "selection": fitted.selection and asdict(fitted.selection),
    }
    arrays = {name: getattr(fitted.solution, name) for name in _SOLUTION_ARRAYS}
    return description, arrays | {name: getattr(fitted.encoding, name) for name in _ENCODING_ARRAYS}


def restore_model(description: dict[str, Any], arrays: dict[str, np.ndarray]) -> BlockModel:
    scan = description["selection"]
    fitted = Fitted(
        Solution(
            **{name: arrays[name] for name in _SOLUTION_ARRAYS},
            evidence=description["evidence"],
            converged=description["converged"],
            mixing=description["mixing"],
        ),
        Encoding(*(arrays[name] for name in _ENCODING_ARRAYS)),
        Balance(description["covariate_weight"], tuple(description["smoothing"])),
        description["directed"],
        description["poisson"],
        description["mean_degree"],
        description["has_structure"],
        scan and Selection(tuple(scan["ks"]), tuple(scan["bounds"]), scan["chosen"], scan["message"]),
    )
    return MODELS[description["model"]](**description["settings"]).adopt(fitted)
