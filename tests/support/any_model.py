"""A seeded generator of models over all keys together. A test holds it to drawing every key that a file can have."""

import copy
import itertools

import numpy as np

import fastarch
from fastarch.model.analysis import NAMES

ARCH_ANALYSES = tuple(name for name in NAMES if name not in ("section", "column", "rating"))
SHAPES = ("parabola", "circle", "ellipse", "catenary", "pointed", "sine", "straight", "points", "funicular")
SUPPORTS = ("fixed", "fixed", "one-hinged", "two-hinged", "three-hinged", "fixed-hinged", "roller")
STANDARDS = ("LM1", "LM2", "LM71", "HL93-truck", "HL93-tandem")
LONG_STANDARDS = ("SV80", "SV100", "SV196", "Type3", "Type3S2", "Type3-3")


class Dice:
    """Round numbers come often, as they put loads on joints, crowns and supports."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def chance(self, share):
        return bool(self.rng.random() < share)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def between(self, low, high):
        return float(f"{self.rng.uniform(low, high):.4g}")

    def count(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def maybe(self, share, **keys):
        return keys if self.chance(share) else {}

    def place(self, length):
        return length * (self.pick(0, 0.25, 0.5, 0.5, 0.75, 1) if self.chance(0.3) else self.between(0.02, 0.98))

    def law(self, middle, span, scatter=0.2):
        values = [middle * self.between(1 - scatter, 1 + scatter) for _ in range(3)]
        if self.chance(0.12):
            return [[x, value] for x, value in zip((0, span * self.between(0.1, 0.9), span), values, strict=True)]
        return values if self.chance(0.4) else middle


def _survey(d, span, rise, offset):
    count = d.count(5, 25)
    s = np.linspace(0, 1, count) + np.r_[0, d.rng.uniform(-0.2, 0.2, count - 2), 0] / count
    y = 4 * rise * s * (1 - s) * (1 + d.between(-0.2, 0.2) * (s - 0.5)) + offset * s
    keys = (
        {"span": span} | d.maybe(0.2, survey_tolerance=0.0) | d.maybe(0.2, points_unit="cm") | d.maybe(0.2, y_down=True)
    )
    scale = (100 if "points_unit" in keys else 1) * np.array([1, -1 if "y_down" in keys else 1])
    return keys | {"points": (np.c_[span * s, y] * scale).tolist()}


def _arch(d, kind, span):
    shape = d.pick(*SHAPES)
    rise = span * (0.5 if d.chance(0.1) else d.between(0.08, 0.65 if shape == "circle" else 0.5))
    offset = span * d.between(-0.12, 0.12) * d.chance(0.3)
    arch = {"shape": shape, "supports": "fixed" if kind == "masonry" and d.chance(0.6) else d.pick(*SUPPORTS)}
    arch |= _survey(d, span, rise, offset) if shape == "points" else {"span": span, "rise": rise, "offset": offset}
    if shape == "straight":
        del arch["rise"]
    if shape == "pointed":
        arch |= {"radius": (span**2 / 4 + rise**2) / (2 * rise) * d.between(1, 2.5)} | d.maybe(0.3, crown="keystone")
    if shape == "funicular":
        arch |= d.maybe(0.4, funicular_share=0.5)
    arch |= d.maybe(0.3, division=d.pick("x", "length", "points" if shape == "points" else "length"))
    arch |= {} if arch.get("division") == "points" else {"segments": d.count(6, 40)}
    arch |= d.maybe(0.5 if kind == "masonry" else 0.15, measured=d.pick("intrados", "intrados", "extrados"))
    return arch | d.maybe(0.5, imperfection=span / d.pick(300, 1000)) | d.maybe(0.3, imperfection_shape="sine")


def _box(d, span, depth, width):
    keys = {
        "width": width,
        "depth": d.law(depth, span),
        "slab": d.law(depth / 6, span),
        "web": width * d.between(0, 0.3),
    }
    keys |= {"steel_area": d.law(width * depth * d.between(5e-4, 6e-3) * d.chance(0.9), span), "modulus": 3.2e7}
    keys |= {"steel_strength": d.between(3.5e5, 4.5e5), "concrete_strength": d.between(1.5e4, 3.5e4)}
    return keys | d.maybe(0.3, compressed_steel=True) | d.maybe(0.3, creep_coefficient=d.between(0.5, 2))


def _masonry(d, span, depth, width):
    keys = {"width": width, "depth": d.law(depth * d.between(1.5, 3.5), span), "modulus": d.between(3e6, 1.5e7)}
    return keys | d.maybe(0.6, compressive_strength=d.between(3e3, 2e4)) | d.maybe(0.5, friction=d.between(0.4, 0.9))


def _plastic(d, span, depth, width):
    area = width * depth / 25
    keys = {"moment": d.law(3e5 * area * depth / 3, span), "area": d.law(area, span, 0.1), "modulus": 2.1e8}
    keys |= {"inertia": d.law(area * depth**2 / 6, span)}
    return keys | d.maybe(0.7, squash_load=3e5 * area, interaction=d.pick("linear", "parabolic"))


def _reinforced(d, span, depth, width):
    bars = width * depth * d.between(1e-3, 8e-3)
    keys = {"width": width, "depth": d.law(depth, span), "cover": depth / 12, "steel_area": d.law(bars, span)}
    keys |= {"fck": d.pick(2.5e4, 4e4, 7e4), "fyk": d.pick(4.5e5, 5e5)} | d.maybe(0.8, steel_area_top=d.law(bars, span))
    keys |= d.maybe(0.5, profile=d.pick("T", "box"), slab=depth / 5, web=width * d.between(0.2, 0.5))
    keys |= d.maybe(0.2, layers=[{"depth": depth * d.between(0.3, 0.7), "area": bars / 3}])
    keys |= d.maybe(0.2, alpha_cc=1.0, gamma_c=1.4, gamma_s=1.1, steel_modulus=2.1e8, modulus=3.3e7)
    keys |= d.maybe(0.2, steel_strain_limit=0.025, hardening=1.08) | d.maybe(0.3, creep_coefficient=1.5)
    keys |= d.maybe(0.5, stirrup_area=bars / 10, stirrup_spacing=depth / 4)
    return keys | d.maybe(0.15, bent_area=bars / 8, bent_spacing=depth, bent_angle=60, strut_factor=0.55, cot_theta=2)


def _section(d, kind, span):
    maker = {"box": _box, "masonry": _masonry, "plastic": _plastic, "rc": _reinforced}[kind]
    keys = {"kind": kind} | maker(d, span, span / d.between(22, 55), d.between(1, 4))
    keys |= d.maybe(0.75, unit_weight=77 if kind == "plastic" else d.between(18, 25))
    keys |= d.maybe(0.1, thermal_expansion=1.2e-5, poisson=0.2)
    softened = d.pick({"tangent_from_curve": True}, {"tangent_modulus": 2e6, "proportional_limit": 3e4})
    return keys | d.maybe(0.1, **softened)


def _vehicle(d, span, length):
    if d.chance(0.3):
        keys = {"standard": d.pick(*STANDARDS), "scale": min(span / 30, 1.0)}
    else:
        count = d.count(1, 3)
        keys = {"axles": [span * d.between(1, 8) for _ in range(count)]}
        keys |= {"spacings": [span * d.pick(0.25, d.between(0.04, 0.4)) for _ in range(count - 1)]}
    keys |= d.maybe(0.35, at=d.place(length)) | d.maybe(0.25, length=d.between(0.1, 0.6))
    return keys | d.maybe(0.2, reversed=True) | d.maybe(0.2, both_ways=d.chance(0.7)) | d.maybe(0.7, positions=41)


def _loads(d, span, length):
    def force(size):
        return {"vertical": size * d.between(0, 1), "dead": d.chance(0.3)} | d.maybe(0.2, horizontal=size / 10)

    points = [{"at": d.place(length)} | force(6 * span) | d.maybe(0.15, length=0.5) for _ in range(d.pick(0, 0, 1, 2))]
    ends = [sorted((d.place(length), d.place(length))) for _ in range(d.pick(0, 0, 1, 2))]
    patches = [{"start": start, "stop": stop} | force(20) for start, stop in ends]
    loads = {"point": points, "patch": patches} | d.maybe(0.7, dead=d.law(d.between(10, 80), span))
    for number, load in enumerate([*points, *patches]):
        load |= d.maybe(0.5, name=f"load{number}")
    loads |= d.maybe(0.3, vertical=d.law(d.between(2, 20), span, 0.9)) | d.maybe(0.12, horizontal=d.law(2, span, 0.9))
    loads |= d.maybe(0.15, seismic=d.between(-0.15, 0.15)) | d.maybe(0.08, pressure=d.between(1, 10))
    loads |= d.maybe(0.3, lane=d.between(3, 30)) | d.maybe(0.4, vehicle=_vehicle(d, span, length))
    loads |= d.maybe(0.12, temperature=[-d.count(0, 20), d.count(0, 20)]) | d.maybe(
        0.1, spread=span * d.between(0, 2e-3)
    )
    return loads | d.maybe(0.15, dead_factor=d.between(0.9, 1.35)) | d.maybe(0.15, live_factor=1.5)


def _fill(d, kind, span):
    fill = {"depth": span * d.between(0.02, 0.1), "unit_weight": d.between(15, 21) * min(10 / span, 1)}
    fill |= {"dispersal": d.pick("boussinesq", "uniform", "none")} | d.maybe(0.4, dispersal_angle=d.between(15, 45))
    fill |= d.maybe(0.6, friction_angle=d.between(20, 42)) | d.maybe(0.5, mobilisation=d.pick(0, 1, d.between(0, 1)))
    return fill | d.maybe(1 if kind == "plastic" else 0.1, width=d.between(1, 3))


def _viaduct(d, arch):
    span = arch["span"]

    def own():
        keys = d.maybe(0.25, span=span * d.between(1, 1.2)) | d.maybe(0.25, rise=span * d.between(0.2, 0.45))
        keys |= d.maybe(0.2, depth=span * d.between(0.05, 0.08)) | d.maybe(0.2, segments=d.count(8, 24))
        return keys | d.maybe(0.1, shape="pointed", radius=1.5 * span)

    count = d.count(1, 4)
    keys = {"spans": [own() for _ in range(count)] if d.chance(0.6) else count}
    keys |= {"pier_height": span * d.between(0.1, 1), "pier_thickness": span * d.between(0.22, 0.45)}
    keys |= d.maybe(0.3 if count > 1 else 1, abutment_height=span / 4, abutment_thickness=span * d.between(0.3, 0.7))
    return keys | d.maybe(0.5, courses=d.count(1, 4))


def _creep(d, span, cases):
    def date(high=1.0):
        return d.between(0, high)

    case = d.pick(*cases)
    steel = {"modular_ratio": 7, "steel_ratio": d.between(0.005, 0.03)}
    stages = [{"stiffness": 2, "load": 1}, {"date": date(), "stiffness": 1, "load": 0.5, "creeps": d.chance(0.5)}]
    arch = {"erection": d.pick("centring", "one-hinged", "two-hinged", "three-hinged", "cantilevers")}
    arch |= {"closing_time": 0.5} | d.maybe(0.4, loading_time=0.3, cast_date=d.law(0.1, span))
    arch |= d.maybe(0.4, shrinkage_strain=-2e-4) | d.maybe(0.2, spread_time=0.8)
    arch |= d.maybe(0.15, early_modulus=0.7, modulus_rate=3, growth=0.2, **steel)
    keys = {
        "shrinkage": {"loading_time": date(), "shrinkage_rate": d.between(1, 6)},
        "distortion": {"growth": date(), "growth_rate": d.between(0.5, 3)},
        "support": {"support_flexibility": date(3), "support_creep": date(2), "support_rate": 2},
        "transfer": steel | {"force": 500},
        "prestress": steel | {"force": 900, "eccentricity_ratio": date()},
        "restraint": {"closing_time": date()},
        "rings": {"closing_time": date()},
        "stages": {"stages": stages},
        "arch": arch,
        "props": {"props": [{"at": span * d.between(0.2, 0.8), "flexibility": 1e-6, "creep": date(2), "rate": 2}]},
        "stiffened": {"stiffening": date(4), "thrust_loss": d.between(0.01, 0.2)},
        "layers": {"layer": d.between(0.1, 1)},
    }[case]
    kernel = d.pick({"alpha": d.between(1, 4)}, {"final_coefficient": d.between(1, 3), "coefficient_age": 0.1})
    return {"case": case} | keys | kernel | d.maybe(0.3, beta=d.between(0.5, 2), times=[0.5, 2, "inf"])


def _actions(d, section, span):
    depth = np.mean(np.array(section["depth"]).T[-1] if np.ndim(section["depth"]) == 2 else section["depth"])
    force = float(section["width"] * depth * section["fck"]) * d.between(0.01, 0.2)
    keys = {"axial": -force, "moment": force * float(depth) * d.between(-0.3, 0.3), "shear": force * d.between(0, 0.2)}
    keys |= {"effective_length": float(depth) * d.between(3, 30)} | d.maybe(0.5, position=d.place(span))
    keys |= d.maybe(0.3, length=9, creep_coefficient=1, curvature_factor=8)
    return keys | d.maybe(0.3, creep_method="exponential")


def _load_cases(d, tables):
    own = {"depth_scale": d.between(0.9, 1.1)} if "depth" in tables["section"] else {"moment_scale": 0.9}
    changes = [{"dead_factor": 1.35}, {"dead_left": 60.0}, {"dead": 25.0}, {"seismic": -0.05}, {"lane": 8.0}, own]
    return [{"name": f"case {number}"} | d.pick(*changes) for number in range(2)]


def _bridge(d):
    kind = d.pick("box", "masonry", "masonry", "plastic", "rc")
    span = d.pick(4.0, 12.0, 20.0, d.between(3, 25), d.between(3, 25) if kind == "masonry" else d.between(20, 120))
    tables, length = {"arch": _arch(d, kind, span), "section": _section(d, kind, span)}, span
    run = [d.pick(*ARCH_ANALYSES, "collapse", "collapse", "shakedown") for _ in range(d.count(1, 2))]
    if kind == "masonry" and d.chance(0.25):
        tables["arch"] |= {"measured": "intrados", "supports": "fixed", "offset": 0}
        tables["viaduct"], run = _viaduct(d, tables["arch"]), ["collapse"]
        spans = tables["viaduct"]["spans"]
        length = span * (spans if isinstance(spans, int) else len(spans))
    tables |= {"loads": _loads(d, span, length)} | d.maybe(0.5 if kind == "masonry" else 0.2, fill=_fill(d, kind, span))
    if kind == "rc" and d.chance(0.3):
        tables["actions"], run = _actions(d, tables["section"], span), [*run[1:], d.pick("section", "column")]
    if "service" in run:
        stresses = {"concrete_stress": d.between(6e3, 2e4), "steel_stress": d.between(2e5, 3e5)}
        tables["service"] = stresses | d.maybe(0.3, modular_ratio=10)
    if "creep" in run:
        alone = ("shrinkage", "distortion", "support", "transfer", "prestress", "restraint", "rings", "stages")
        tables["creep"] = _creep(d, span, ("arch", "arch", "props", d.pick(*alone, "stiffened", "layers")))
    if "quantities" in run:
        tables |= d.maybe(0.5, prices={"volume": 400, "steel_volume": 9e3, "weight": 2})
    tables["analysis"] = {"run": run} | d.maybe(0.2, scaling="all") | d.maybe(0.05, scheme="ar1")
    tables["analysis"] |= d.maybe(0.1, influence_at=[d.place(span)])
    return tables | d.maybe(0.12, load_cases=_load_cases(d, tables)) | d.maybe(0.1, title="A <bridge> & $its$ name")


def _deck(d, arch, rise):
    span = arch["span"]
    places = sorted({d.place(span) for _ in range(d.count(1, 5))} - {0, span} or {span / 2})
    sloping = [[x, min(max(x + span * d.between(-0.1, 0.1), 0.01 * span), 0.99 * span)] for x in places]
    deck = {"posts": d.pick(d.count(1, 9), d.count(1, 9), places, sloping)}
    deck |= {"section": _section(d, d.pick("box", "plastic", "plastic", "rc"), span)}
    deck |= d.pick({"level": 0, "ends": d.pick("pinned", "rigid")}, {"level": rise * d.pick(1, 1.2, 1.5, 0.5, 0)})
    deck |= d.maybe(0.5, post_strength=span * d.between(30, 200)) | d.maybe(0.5, post_stiffness=d.between(2e5, 5e6))
    return deck | d.maybe(0.3, post_weight=d.between(0.5, 5))


def _framed(d, tables):
    """With dice of its own, so that a seed keeps its arch."""
    arch = dict(tables["arch"])
    span, rise = arch["span"], arch.get("rise", arch["span"] / 5)
    tie = d.maybe(0.5, strength=span * d.between(20, 300)) | d.maybe(0.7, stiffness=d.between(2e5, 5e6))
    tie |= d.maybe(0.4, level=rise * d.between(0.1, 0.6))
    more = d.maybe(0.25, tie=tie)
    if "fill" not in tables and "viaduct" not in tables and "measured" not in arch:
        more |= d.maybe(0.7, deck=_deck(d, arch, rise))
    is_tied = "tie" in more or "ends" in more.get("deck", ())
    arch |= d.maybe(0.6 * (is_tied and "viaduct" not in tables), supports="roller")
    arch |= d.maybe(0.25, support_stiffness=d.between(5e4, 2e6))
    arch |= d.maybe(0.15, support_rotation_stiffness=span * d.between(1e4, 1e6))
    return tables | more | {"arch": arch}


def _as_found(d, tables):
    """With dice of its own too."""
    tables = copy.deepcopy(tables)
    arch, section, span = tables["arch"], tables["section"], tables["arch"]["span"]
    top = arch.get("rise", 0.5 * span) + abs(arch.get("offset", 0)) + 0.2 * span
    if section["kind"] == "masonry":
        section |= d.maybe(0.5, mortar_loss=d.law(span / 300, span, 0.9)) | d.maybe(0.3, friction=d.law(0.6, span))
        section |= d.maybe(0.3, compressive_strength=d.law(6e3, span, 0.5))
        section |= d.maybe(0.4, rings=2, **d.maybe(0.7, ring_friction=d.pick(0, 0.4)))
    if fill := tables.get("fill"):
        length = 5 * span if "viaduct" in tables else span
        hump = [[-1, top - 0.05 * span], [length * d.between(0.3, 0.7), top], [length + 1, top - 0.08 * span]]
        fill |= d.maybe(0.5, depth=None, road=d.pick(top, [top, 1.05 * top, 0.97 * top], hump))
        fill |= d.maybe(0.5, surfacing=span / 80, surfacing_unit_weight=23)
        fill |= d.maybe(0.5, backing=0.3 * top, **d.maybe(0.7, backing_strength=d.between(100, 1500)))
    if viaduct := tables.get("viaduct"):
        own = [{"height": span / 2}, {"thickness": span / 2.5}, {"base_thickness": span / 2}, {"level": -span / 40}]
        count = viaduct["spans"] if isinstance(viaduct["spans"], int) else len(viaduct["spans"])
        viaduct["piers"] = [d.pick(*own) | d.pick(*own) for _ in range(count - 1)]
        if d.chance(0.4):
            s = np.linspace(0, 1, 9)
            viaduct["spans"] = [
                {"span": span, "points": np.c_[span * s, span * s * (1 - s) * (1 + s / 5)].tolist()},
                *[{}] * (count - 1),
            ]
    return tables


def _vehicle_keys(d):
    keys = d.maybe(0.4, impact=d.between(1.1, 1.8)) | d.maybe(0.3, lift_off=True) | d.maybe(0.3, braking=0.25)
    return keys | d.maybe(0.3, omit_relieving=d.chance(0.7)) | d.maybe(0.25, sleepers=d.between(0.2, 0.7))


def _rating(d, span):
    def vehicle():
        own = {"axles": [span * d.between(1, 8), span * 3], "spacings": [span * d.between(0.05, 0.3)], "name": "lorry"}
        keys = d.pick(
            own, {"axles": [span * d.between(1, 8)]}, {"standard": d.pick("LM2", "Type3"), "scale": span / 30}
        )
        return keys | d.maybe(0.3, reversed=True, both_ways=True, positions=31, length=0.2, at=None, **_vehicle_keys(d))

    levels = [{"name": name, "vehicles": [vehicle() for _ in range(d.count(1, 2))]} for name in ("heavy", "light")]
    shared = _vehicle_keys(d) | {"positions": 41} | d.maybe(0.4, length=0.3, scale=0.9)
    return {"levels": d.pick("CS454", levels, levels, levels), "required": d.between(1, 4), "vehicle": shared}


def _combined(d, tables):
    """With dice of its own too: separate factors, the forms of a vehicle, targets, and a rating."""
    tables = copy.deepcopy(tables)
    loads, analysis, span = tables["loads"], tables["analysis"], tables["arch"]["span"]
    loads |= d.maybe(0.4, weight_factor=1.15, fill_factor=d.pick(0.9, 1.2), surfacing_factor=1.75)
    loads |= d.maybe(0.4, lane_factor=d.pick(0.4, 1.2)) | d.maybe(0.25, shrinkage=-d.between(1e-5, 2e-4))
    loads |= d.maybe(0.3, temperature=[-d.count(0, 15), d.count(0, 15)], temperature_factor=0.6)
    if vehicle := loads.get("vehicle"):
        long = d.maybe(0.5, standard=d.pick(*LONG_STANDARDS), omit_relieving=False)  # they have thousands of subsets
        vehicle |= _vehicle_keys(d) | (long if "standard" in vehicle else {})
    if d.chance(0.3):
        tables["rating"], analysis["run"] = _rating(d, span), [*analysis["run"][1:], "rating"]
    analysis |= d.maybe(0.4, target=d.between(0.5, 3))
    if d.chance(0.3):
        own = {"axles": [3 * span]} | _vehicle_keys(d)
        cases = [{"name": "one", "run": analysis["run"][:1], "target": 2.0}, {"name": "other", "dead_factor": 1.2}]
        tables["load_cases"] = [cases[0] | d.maybe(0.6, vehicle=own), cases[1]]
    tables |= d.maybe(0.2, sheet={"project": "<A> & B", "by": "design", "checked": "review", "date": "undated"})
    analysis |= d.maybe(0.5, prove_lane=d.chance(0.7))
    return tables


def _accepted(tables):
    try:
        return bool(fastarch.Model(**tables))
    except fastarch.InputError:
        return False


def _linked(d, tables):
    """With dice of its own, and links that hold in any units and in a mirror."""
    if not d.chance(0.15) or tables["arch"].get("rise") is None:
        return tables
    arch = dict(tables["arch"])
    variables = {"rise_ratio": arch.pop("rise") / arch["span"], "impact": 1.0}
    links = {"rise": "rise_ratio * span", "live_factor": f"{tables['loads'].get('live_factor', 1)} * impact"}
    analysis = tables["analysis"] | {"require": ["rise_ratio < 0.3"]}
    return tables | {"arch": arch, "variables": variables, "links": links, "analysis": analysis}


def any_tables(seed):
    """As a file would have them. A draw that the package refuses is drawn again. Some get more keys."""
    for attempt in range(100):
        if _accepted(tables := _bridge(Dice([seed, attempt]))):
            frames = (_framed(Dice([seed, attempt, 2 + k]), tables) for k in range(4 * (seed % 11 in (3, 5, 9))))
            found = (_as_found(Dice([seed, attempt, 6 + k]), tables) for k in range(4 * (seed % 11 in (4, 6, 8, 9))))
            tables = next(filter(_accepted, itertools.chain(frames, found)), tables)
            combined = (_combined(Dice([seed, attempt, 10 + k]), tables) for k in range(4 * (seed % 13 in (4, 6, 10))))
            return _linked(Dice([seed, attempt, 1]), next(filter(_accepted, combined), tables))
    raise AssertionError(f"no model of the seed {seed} is accepted")


def any_model(seed):
    return fastarch.Model(**any_tables(seed))
