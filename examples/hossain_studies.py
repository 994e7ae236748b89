"""Redraws the design chart of Hossain's (2011) worked example, and figures 5.2 and 5.3."""

import numpy as np
from studies import Study, redraw

EXAMPLE = {"gamma": 2, "z": 0.25, "z_w": 0.25, "kh": 0.2, "kv": 0.1, "T_2": 0}
# The text does not list the values of the second anchor set; these span its ranges.
STUDIES = [
    Study("chart", {"phi": np.linspace(20, 45, 26)}, {"c": np.linspace(0, 0.2, 21)}, EXAMPLE, chart=True),
    Study("5.2", {"T_1": np.linspace(0, 0.1, 21)}, {"T_2": [0, 0.025, 0.05, 0.075, 0.1]}),
    Study("5.3", {"alpha_1": np.arange(0, 91)}, {"alpha_2": [0, 20, 40, 60, 80]}),
]

if __name__ == "__main__":
    redraw("hossain", STUDIES)
