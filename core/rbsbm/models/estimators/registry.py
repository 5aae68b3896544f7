"""The models by the names that the command line and saved runs use."""

from rbsbm.models.estimators.base import BlockModel
from rbsbm.models.estimators.mixed import RBMMSBM
from rbsbm.models.estimators.pure import RBSBM

MODELS: dict[str, type[BlockModel]] = {model.model_name: model for model in (RBSBM, RBMMSBM)}
