"""Print the synthetic road-cut survey that ships as `example:road-cut`. No value in it was measured."""

import numpy as np
from scipy.stats import vonmises_fisher

from wedgekit import Plane

# name, type, mean plane, Fisher K, number of joints
SETS = [
    ("bedding", "bedding", Plane(18, 320), 90, 42),
    ("J1", "joint", Plane(52, 128), 55, 58),
    ("J2", "joint", Plane(70, 238), 45, 50),
    ("J3", "joint", Plane(85, 15), 60, 30),
]
SCATTERED = 20

random = np.random.default_rng(2026)
rows = [
    (name, kind, normal)
    for name, kind, mean, k, count in SETS
    for normal in vonmises_fisher(mean.normal.rows(), k).rvs(count, random_state=random)
]
rows += [("", "joint", normal) for normal in random.normal(size=(SCATTERED, 3))]
chainages = np.sort(random.uniform(0, 120, len(rows)))

print("# SYNTHETIC survey of a road cut in bedded sandstone: made-up data, not for design.")
print("# The cut is 20 m high and its face is 65/185. The scanline runs 0/095.")
print("chainage,dip,dip direction,set,type")
for chainage, index in zip(chainages, random.permutation(len(rows)), strict=True):
    name, kind, normal = rows[index]
    east, north, up = normal * np.sign(normal[2]) / np.linalg.norm(normal)
    dip, direction = np.degrees([np.arccos(up), np.arctan2(east, north)])
    print(f"{chainage:.1f},{dip:.0f},{round(direction) % 360},{name},{kind}")
