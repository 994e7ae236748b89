"""Compares Kou's three anchor systems on one synthetic wedge, by equilibrium and as the thesis prints them."""

import wedgekit as wk
from wedgekit.stability.published import kou_dimensional

FORCE = 3000
case = wk.WedgeCase(
    slope={"face": "70/180", "height": 20},
    rock={"unit_weight": 26},
    joints={"a": {"orientation": "55/130", "friction": 30}, "b": {"orientation": "55/230", "friction": 30}},
)
plain = wk.solve(case)
a, b = (case.joints.a.orientation.pole, case.joints.b.orientation.pole)
normal = {"plunge": 90 - plain.intersection.plunge, "trend": (plain.intersection.trend + 180) % 360}
SYSTEMS = {
    1: [{"force": FORCE / 2, **normal}] * 2,  # parallel, one through each joint
    2: [{"force": FORCE, **normal}],  # through the line of intersection
    3: [{"force": FORCE / 2, "plunge": pole.plunge, "trend": pole.trend} for pole in (a, b)],  # normal to each joint
}
symbols = {name: value for name, value in plain.published["kou"].symbols.items() if name != "U"} | {
    "T": FORCE,
    "alpha": 0,
}

print("system  equilibrium  corrected  as printed")
for system, anchors in SYSTEMS.items():
    found = wk.solve(wk.with_values(case, {"anchors": anchors})).factor_of_safety
    corrected, printed = (float(kou_dimensional(**symbols, system=system, printed=flag)) for flag in (False, True))
    print(f"{system:6}  {found:11.4f}  {corrected:9.4f}  {printed:10.4f}")
