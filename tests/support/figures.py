"""Published figures, and the small models that they are for."""

import fastarch

SUPPORTS = ("fixed", "one-hinged", "two-hinged", "three-hinged")
# q·l³/EI of a parabola with one section that does not stretch, by rise/span.
TABLE = {
    0.1: (60.93, 34.00, 29.07, 22.79),
    0.2: (103.11, 61.88, 46.10, 40.24),
    0.3: (120.04, 80.18, 49.46, 49.46),
    0.4: (117.51, 88.48, 45.01, 45.01),
    0.6: (90.52, 83.43, 31.63, 31.63),
    1.0: (46.65, 46.65, 15.25, 15.25),
}


def unit_arch(arch, loads, **section):
    section = {"kind": "plastic", "moment": 1, "modulus": 1, "inertia": 1} | section
    return fastarch.Model(arch={"span": 1} | arch, section=section, loads=loads, analysis={"run": ["buckling"]})


TIMES = [0.4, 0.41, 0.7, 2.0, 6.0, 60.0]


def model_of(name, **keys):
    return fastarch.Model(creep={"case": name, "alpha": 3, "times": TIMES} | keys, analysis={"run": ["creep"]})


def creep(name, **keys):
    return fastarch.solve(model_of(name, **keys)).creep
