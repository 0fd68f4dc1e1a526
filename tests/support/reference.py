"""Limit analysis written again, sharing no code with the product: NumPy statics from the right support, and HiGHS."""

import functools
import itertools
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline
from scipy.optimize import brentq, fsolve, linprog

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)
PINS = {"fixed": "", "one-hinged": "c", "two-hinged": "lr", "three-hinged": "lcr", "fixed-hinged": "r"}
PINS["roller"] = "lr"


def law(value, span, x):
    x = np.clip(x, 0, span)
    if np.ndim(value) == 2:
        return np.interp(x, *np.transpose(value))
    return np.polyval(np.polyfit([0, 0.5, 1], np.broadcast_to(value, 3), 2), x / span)


def curve(arch):
    """u → x + iy and its first two derivatives."""
    if arch.shape == "points":
        z = np.array(arch.points) @ [1, 1j]
        along = np.append(0, np.cumsum(np.abs(np.diff(z)))) / np.abs(np.diff(z)).sum()
        spline = CubicHermiteSpline(along, z - z[0], np.gradient(z, along, edge_order=2))
        end, crown = spline(1), spline(brentq(lambda u: (spline(u) - spline(1) / 2).real, 0, 1, xtol=1e-15))
        gain = arch.rise / (crown - end / 2).imag - 1 if arch.rise else 0  # a stated rise stretches it
        return lambda u: [(z := spline(u, k)) + 1j * gain * (z.imag - z.real * end.imag / end.real) for k in range(3)]
    span, rise, offset = arch.span, arch.rise or 0.0, arch.offset or 0.0
    end, crown = span + 1j * offset, span / 2 + 1j * (rise + offset / 2)

    def arc(centre, start, stop):
        turn = np.angle((start - centre) / (stop - centre)) % (2 * np.pi)
        return lambda u: [
            centre * (k == 0) + (start - centre) * (-1j * turn) ** k * np.exp(-1j * turn * u) for k in range(3)
        ]

    if arch.shape == "circle":
        centre = np.linalg.solve(
            [[end.real, end.imag], [crown.real, crown.imag]], [abs(end) ** 2 / 2, abs(crown) ** 2 / 2]
        )
        return arc(complex(*centre), 0, end)
    if arch.shape == "catenary":

        def sag(k, middle, u):
            return span / k * (np.cosh(k * middle) - np.cosh(k * (u - middle)))

        def misses(z):
            return [sag(*z, 1) - offset, sag(*z, 0.5) - crown.imag]

        k = brentq(lambda k: sag(k, 0.5, 0.5) - rise, 1e-4, 30)
        k, middle = fsolve(misses, [k, 0.5 + np.arcsinh(offset * k / span / 2 / np.sinh(k / 2)) / k], xtol=1e-12)
        return lambda u: [
            span * u + 1j * sag(k, middle, u),
            span - 1j * span * np.sinh(k * (u - middle)),
            -1j * span * k * np.cosh(k * (u - middle)),
        ]
    if arch.shape == "pointed":
        radius, top = arch.radius or rise**2 / span + span / 4, span / 2 + 1j * rise
        centre = top / 2 - 1j * top / abs(top) * np.sqrt(radius**2 - abs(top) ** 2 / 4)
        left, right = arc(centre, 0, top), arc(span - np.conj(centre), top, span)

        def level(u):
            return [2**k * np.where(u < 0.5, left(2 * u)[k], right(2 * u - 1)[k]) for k in range(3)]
    else:

        def level(u):
            sine = [np.pi**k * np.sin(np.pi * u + k * np.pi / 2) for k in range(4)]
            x = [span * u, span + 0 * u, 0 * u]
            if arch.shape == "ellipse":
                x = [span / 2 * ((k == 0) - sine[k + 1] / np.pi) for k in range(3)]
            y = sine if arch.shape in ("sine", "ellipse") else [4 * u * (1 - u), 4 - 8 * u, -8 + 0 * u]
            return [x[k] + 1j * rise * y[k] for k in range(3)]

    return lambda u: [z + 1j * offset / span * z.real for z in level(u)]


def gross(section, span, x):
    if section.kind == "plastic":
        return law(section.area or 0.0, span, x), law(section.inertia or 0.0, span, x)
    depth = law(section.depth, span, x)
    if section.kind == "box":
        slab = law(section.slab, span, x)
        flanges = 2 * section.width * slab
        inertia = flanges * (slab**2 / 12 + (depth - slab) ** 2 / 4) + section.web * (depth - 2 * slab) ** 3 / 12
        return flanges + section.web * (depth - 2 * slab), inertia
    return section.width * depth, section.width * depth**3 / 12


class Mitre(NamedTuple):
    """The crown of pointed masonry: the joint's middle, direction across it and length; and the stone beside it."""

    middle: complex
    across: complex
    length: float
    lost: tuple  # the u between which a joint would run into the other half
    wedges: list  # (u, centroid, signed area)


@functools.lru_cache
def mitre(model):
    arch, span = model.arch, model.arch.span
    if not (arch.shape == "pointed" and model.section.kind == "masonry"):
        return None
    radius, top = arch.radius or arch.rise**2 / span + span / 4, span / 2 + 1j * arch.rise
    centre = top / 2 - 1j * top / abs(top) * np.sqrt(radius**2 - abs(top) ** 2 / 4)
    turn, tilt = np.angle(centre / (centre - top)), (arch.offset or 0.0) / span

    def half(side, w):
        """The point and the rightward tangent at w, which is 0 at a springing and 1 at the crown."""
        z = centre - centre * np.exp(-1j * turn * w)
        z, dz = (z, -1j * (z - centre)) if side > 0 else (span - np.conj(z), np.conj(-1j * (z - centre)))
        dz = dz + 1j * tilt * dz.real
        return z + 1j * tilt * z.real, dz / abs(dz)

    def face(side, outward, w):
        z, tangent = half(side, w)
        return z + 0.5j * outward * tangent * law(model.section.depth, span, np.where(w < 1, z.real, span / 2))

    apex, across = half(1, 1.0)[0], half(1, 1.0)[1] + half(-1, 1.0)[1]
    across /= abs(across)
    ends, heights, wedges = {}, {}, []
    for side, outward in itertools.product((1, -1), repeat=2):
        end = brentq(lambda w, s=side, o=outward: ((face(s, o, w) - apex) / across).real, 0.3, 1.5, xtol=1e-15)
        ends[side, outward], heights[side, outward] = end, ((face(side, outward, end) - apex) / across).imag
        rim = face(side, outward, np.linspace(1, end, 4001)) - apex
        areas = (np.conj(rim[:-1]) * rim[1:]).imag / 2
        if abs(areas.sum()) > 1e-14 * span**2:
            centroid = apex + (areas * (rim[:-1] + rim[1:])).sum() / 3 / areas.sum()
            wedges.append((0.5 - side * 1e-12, centroid, outward * abs(areas.sum())))
    high, low = min(heights[1, 1], heights[-1, 1]), max(heights[1, -1], heights[-1, -1])
    lift = 0 if "c" in PINS[arch.supports] else (high + low) / 2
    return Mitre(apex + 1j * across * lift, across, high - low, (ends[1, -1] / 2, 1 - ends[-1, -1] / 2), wedges)


def joint_lengths(model, x):
    depth, crown = law(model.section.depth, model.arch.span, x), mitre(model)
    return np.where(abs(x - crown.middle.real) < 1e-11 * model.arch.span, crown.length, depth) if crown else depth


class Statics(NamedTuple):
    """Each force is linear in (right reaction x, y and couple, dead factor, live factor)."""

    z: np.ndarray
    tangent: np.ndarray
    moment: np.ndarray
    axial: np.ndarray
    shear: np.ndarray
    pins: list


def statics(model):
    arch, section, loads, span = model.arch, model.section, model.loads, model.arch.span
    axis, lumped = curve(arch), model.analysis.scheme == "ar1"
    probe = np.linspace(0, 1, 2001)
    forward = probe[axis(probe)[1].real > -1e-12 * span]

    def u_of(x):
        miss = [float(axis(np.array(u))[0].real) - x for u in forward[[0, -1]]]
        if min(np.abs(miss)) < 1e-12 * span:
            return forward[[0, -1]][np.argmin(np.abs(miss))]
        return brentq(lambda u: axis(np.array(u))[0].real - x, *forward[[0, -1]], xtol=1e-15)

    tables = [
        value for table in (section, loads) for _, value in table if isinstance(value, tuple) and np.ndim(value) == 2
    ]
    kinks = [u_of(x) for value in tables for x, _ in value]
    jumps = [u_of(load.at) for load in loads.point] + [0.5] * (arch.shape == "pointed")
    u = np.linspace(0, 1, arch.segments + 1)
    knots = [u_of(x - arch.points[0][0]) for x, _ in arch.points or ()]
    if knots:
        u = np.array([u_of(x) for x in span * u])
    if section.kind != "masonry":
        u = np.append(u, kinks + jumps)
    crown = 0.5 if arch.shape == "pointed" else u_of(span / 2)
    u = np.sort(np.append(u, [crown] * ("c" in PINS[arch.supports])))
    u = u[np.diff(u, prepend=-1) > 1e-11]
    for jump in jumps:
        u = np.sort(
            np.concatenate([u[abs(u - jump) > 1e-11], [jump - 1e-13, jump + 1e-13] * int(min(abs(u - jump)) < 1e-11)])
        )
    if joint := mitre(model):
        apex = [0.5 - 1e-13, 0.5 + 1e-13] * (arch.crown == "joint")
        u = np.sort(
            [*u[(u < joint.lost[0] + 1e-9) & (u < 0.5 - 1e-9) | (u > joint.lost[1] - 1e-9) & (u > 0.5 + 1e-9)], *apex]
        )
    z, dz, _ = axis(u)
    edges = np.concatenate(
        [u, knots, kinks, jumps, [u_of(x) for patch in loads.patch for x in (patch.start, patch.stop)]]
    )
    for end, x in ((0, 0.0), (1, span)):
        if axis(np.array(float(end)))[1].real < -1e-9 * span:
            edges = np.append(edges, [brentq(lambda u: axis(np.array(u))[1].real, end, 0.5), u_of(x)])
    edges = np.unique(edges if lumped else np.append(edges, np.linspace(0, 1, 129)))
    if lumped:
        dz = axis(np.minimum(u + 1 / arch.segments, 1))[0] - axis(np.maximum(u - 1 / arch.segments, 0))[0]
        ends = axis(edges)[0]
        at, where, step, shift = (edges[1:] + edges[:-1]) / 2, (ends[1:] + ends[:-1]) / 2, np.diff(ends), 0
        places = np.array([ends[1:].real, ends[:-1].real])
    else:
        at = (edges[:-1, None] + np.diff(edges)[:, None] * (NODES + 1) / 2).ravel()
        where, slope, bend = axis(at)
        step, places = slope * (np.diff(edges)[:, None] * WEIGHTS / 2).ravel(), where.real[None]
        area, inertia = gross(section, span, where.real)
        shift = 0 if section.kind == "plastic" else -1j * slope * (bend / slope).imag / abs(slope) ** 2 * inertia / area
    run = np.maximum(step.real, 0)
    dead, live = (-1j * law(value, span, places).mean(0) * run for value in (loads.dead, loads.vertical))
    live = live + law(loads.horizontal, span, places).mean(0) * run - 1j * loads.pressure * step
    for patch in loads.patch:
        force = (patch.horizontal - 1j * patch.vertical) * run * (where.real > patch.start) * (where.real < patch.stop)
        dead, live = (dead + force, live) if patch.dead else (dead, live + force)
    weight = -1j * section.unit_weight * gross(section, span, places)[0].mean(0) * abs(step)
    forces = [(at, where, dead, live), (at, where + shift, weight, 0 * weight)]
    for place, centroid, area in joint.wedges if joint else ():
        forces.append(([place], [centroid], [-1j * section.unit_weight * section.width * area], [0]))
    if joint:
        z, dz = np.where(abs(u - 0.5) < 1e-12, [[joint.middle], [joint.across]], [z, dz])
    for load in loads.point:
        place, force = np.array([u_of(load.at)]), np.array([load.horizontal - 1j * load.vertical])
        forces.append((place, axis(place)[0], force * load.dead, force * (not load.dead)))
    at, where, dead, live = map(np.concatenate, zip(*forces, strict=True))
    live = live - loads.seismic * dead.imag
    order = np.argsort(at, kind="stable")
    beyond = np.searchsorted(at[order], u)

    def to_the_right(values):
        return np.append(np.cumsum(values[order][::-1])[::-1], 0)[beyond]

    force = np.array([1 + 0 * z, 1j + 0 * z, 0 * z, to_the_right(dead), to_the_right(live)])
    couple = [-z[-1].imag + 0 * u, z[-1].real + 0 * u, 1 + 0 * u]
    couple += [to_the_right((np.conj(where) * load).imag) for load in (dead, live)]
    tangent = dz / abs(dz)
    pins = [{"l": 0, "c": np.argmin(abs(u - crown)), "r": -1}[pin] for pin in PINS[arch.supports]]
    local = force * np.conj(tangent)
    return Statics(z, tangent, (np.array(couple) - (np.conj(z) * force).imag).T, local.real.T, -local.imag.T, pins)


def facets(model, x, axial_guesses=()):
    """(weight of |M|, of N, of |Q|, limit) for each family of rows; curved domains add a tangent at each guess."""
    section, span = model.section, model.arch.span
    if section.kind == "box":
        depth = law(section.depth, span, x)
        steel = section.steel_strength * np.maximum(law(section.steel_area, span, x), 0) * depth
        slab = section.concrete_strength * section.width * law(section.slab, span, x) * depth
        return [(1, depth / 2, 0, steel), (1, -depth / 2, 0, slab + section.compressed_steel * steel)]
    if section.kind == "plastic":
        moment, squash = law(section.moment, span, x), section.squash_load or np.inf
        if section.interaction == "linear":
            return [(1, sign * moment / squash, 0, moment) for sign in (1, -1)]
        shares = [np.clip(axial / squash, -1, 1) for axial in (-squash, 0, squash, *axial_guesses)]
        return [(1, 2 * moment * n / squash, 0, moment * (1 + n**2)) for n in shares]
    half = joint_lengths(model, x) / 2
    rows = [(1, half, 0, 0 * x)] + [(0, half * (section.friction or 0), half, 0 * x)] * bool(section.friction)
    if section.compressive_strength:
        crush = 2 * half * section.width * section.compressive_strength
        shares = [np.clip(-axial / crush, 0, 1) for axial in (-crush, -crush / 2, *axial_guesses)]
        rows += [(1, half * (1 - 2 * n), 0, half * crush * n**2) for n in shares]
    return rows


def rows_of(forces, families):
    rows, limits = [], []
    for (m, n, q, limit), sign in itertools.product(families, (1, -1)):
        rows.append(
            sign * (m * forces.moment + np.c_[q + 0 * limit] * forces.shear) + np.c_[n + 0 * limit] * forces.axial
        )
        limits.append(limit)
    return np.vstack(rows), np.concatenate(limits)


def maximise(cost, rows, limits, equalities, targets):
    """HiGHS on a scaled copy. Returns "ok" and the unknowns, or "infeasible" or "unbounded"."""
    size = max(np.abs(limits).max(), 1e-300) * 1e-3
    scale = np.abs(rows).max(axis=0) + 1e-300
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": False}
    pinned = {"A_eq": equalities / scale, "b_eq": targets / size} if len(targets) else {}
    cost = np.array(cost) / scale
    cost = -cost / (np.abs(cost).max() or 1)
    found = linprog(
        cost, rows / scale, limits / size, bounds=(None, None), method="highs-ds", options=options, **pinned
    )
    return {0: "ok", 2: "infeasible", 3: "unbounded"}[found.status], None if found.status else found.x * size / scale


def releases(model, forces):
    """The rows that must be zero: the moment at each hinge, and a roller's horizontal reaction."""
    return np.vstack([forces.moment[forces.pins], np.eye(5)[: int(model.arch.supports == "roller")] * model.arch.span])


def limit_state(model, fixed, scaled, cost, families=facets):
    """Maximise cost·(reactions, λ) under the loads fixed + λ·scaled, each a pair of factors (dead, live)."""
    forces, guesses = statics(model), []
    to_loads = np.zeros((5, 5))
    to_loads[:3, :3], to_loads[3:, 3], to_loads[3:, 4] = np.eye(3), scaled, fixed
    for _ in range(40):
        rows, limits = rows_of(forces, families(model, forces.z.real, guesses))
        rows, pins = rows @ to_loads, releases(model, forces) @ to_loads
        rows[:, 3] *= np.abs(rows[:, 3]).max() > 0
        status, unknowns = maximise(cost, rows[:, :4], limits - rows[:, 4], pins[:, :4], -pins[:, 4])
        if status != "ok":
            return status, None
        state = to_loads @ [*unknowns, 1]
        guesses.append(forces.axial @ state)
        rows, limits = rows_of(forces, families(model, forces.z.real, guesses[-1:]))
        if (rows @ state - limits).max() <= 1e-12 * (np.abs(rows) @ np.abs(state)).max():
            break
    return status, unknowns


def collapse(model, families=facets):
    """The status, and the multiplier or None."""
    proportional = model.analysis.scaling == "all"
    if not proportional and limit_state(model, (1, 0), (0, 0), [0, 0, 0, 0], families)[0] == "infeasible":
        return "fails_under_dead_load", None
    status, unknowns = limit_state(model, (not proportional, 0), (proportional, 1), [0, 0, 0, 1], families)
    return ("ok", unknowns[3]) if status == "ok" else ("no_mechanism", None)
