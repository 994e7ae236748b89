"""Redraws the figures of chapters 3 to 6 of Kou (2015), with the equation as printed.

The thesis counts the anchor twice, and these figures follow it. Do not design from them.
"""

import numpy as np
from studies import Study, redraw

DRY = {"gamma": 1e15, "kh": 0, "kv": 0}
# Each special case drops terms from the general equation.
UNANCHORED = {
    "case 1": DRY | {"c": 0, "q": 0},
    "case 2": DRY | {"c": 0},
    "case 3": DRY | {"phi": 0},
    "case 4": DRY,
    "case 5": {"kh": 0, "kv": 0},
    "case 6": {"kv": 0},
    "general": {},
}
ANCHORED = {
    "case 1": DRY | {"c": 0, "q": 0, "T": 0},
    "case 2": DRY | {"c": 0, "q": 0},
    "case 3": DRY | {"c": 0},
    "case 4": DRY | {"phi": 0},
    "case 5": DRY,
    "case 6": {"kh": 0, "kv": 0},
    "case 7": {"kv": 0},
    "general": {},
}
FAMILIES = {
    "c": [0, 0.04, 0.08, 0.12, 0.16],
    "phi": [20, 25, 30, 35, 40],
    "gamma": [2.5, 2.6, 2.7, 2.8, 2.9],
    "psi_f": [40, 45, 50, 55, 60],
    "psi_p": [30, 33, 35, 37, 40],
    "kh": [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3],
    "kv": [-0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15],
}
SHAKING = {"kh": [0.4, 0.3, 0.2, 0.1, 0, 0.1, 0.2, 0.3, 0.4], "kv": [-0.2, -0.15, -0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2]}
RANGES = {
    "psi_f": (40, 60),
    "psi_p": (30, 45),
    "gamma": (2, 2.8),
    "q": (0, 1.6),
    "T": (0, 0.16),
    "alpha": (0, 80),  # the text gives no range for this one
    "c": (0, 0.16),
    "phi": (20, 40),
}


def across(key):
    return {key: np.linspace(*RANGES[key], 41)}


def special(name, key, cases, fixed):
    """The cases in which the varied symbol plays a part."""
    return Study(
        name, across(key), fixed=fixed, cases={case: values for case, values in cases.items() if key not in values}
    )


STUDIES = [
    special("3.2", "phi", UNANCHORED, {"q": 0.25}),
    special("3.3", "c", UNANCHORED, {"q": 0.25}),
    *(Study(f"4.{n}", {"q": np.linspace(0, 2.5, 51)}, {key: FAMILIES[key]}) for n, key in enumerate(FAMILIES, start=1)),
    special("5.5", "phi", ANCHORED, {"q": 0.25, "T": 0.01}),
    special("5.6", "c", ANCHORED, {"q": 0.25, "T": 0.01}),
    *(
        Study(f"6.{n}", across("T"), {key: FAMILIES[key]}, {"q": 0.5})
        for n, key in enumerate(("c", "psi_f", "psi_p", "kh", "kv", "gamma", "phi"), start=1)
    ),
    *(Study(f"6.{n}", across(key), SHAKING, {"q": 0.5, "T": 0.05}) for n, key in enumerate(RANGES, start=8)),
]

if __name__ == "__main__":
    redraw("kou", STUDIES)
