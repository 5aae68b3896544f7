"""What each extension contributes, by switching it off: python -m benchmarks.extensions"""

import numpy as np

from benchmarks.common import LABELLED, load, print_table, scores

VARIANTS: dict[str, dict] = {
    "Defaults": {},
    "No degree correction": {"degree_correction": False},
    "No activity correction": {"activity_correction": False},
    "Covariate weight 1": {"covariate_weight": 1},
    "Bounded unit for numbers": {"continuous_unit": "bounded"},
    "Three starts": {"n_starts": 3},
    "Six random starts": {"informed_starts": False, "n_starts": 6},
    "`--preset plain`": {"preset": "plain"},
    "No covariates": {"covariate_weight": 0},
}

if __name__ == "__main__":
    print_table(
        ["Variant", *LABELLED],
        (
            [variant, *(f"{np.mean(scores(load(name), 2, **settings)):.2f}" for name in LABELLED)]
            for variant, settings in VARIANTS.items()
        ),
    )
