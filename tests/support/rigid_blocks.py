"""A bridge of rigid blocks as one linear program: three forces in each joint, and three equations for each block.

Outlines are fine polygons, and loads are sums over their sides. Points and forces are complex numbers.
"""

import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import fastarch
import reference

SIDES = 400  # of a voussoir's face


@dataclass
class Joint:
    """Between the block before it and the one after; None is the ground. `along` points from the one to the other."""

    middle: complex
    along: complex
    length: float
    before: int | None
    after: int | None
    x: float | None = None  # at which the laws of strength and friction are read; a pier takes their least
    is_contact: bool = False  # between two rings


class Layer(NamedTuple):
    """A strut of fill between two blocks. None is the embankment."""

    left: int | None
    right: int | None
    height: float
    limit: float


@dataclass
class Bridge:
    """A load is a row for each block: its force rightward and upward, and its moment about the origin."""

    joints: list = field(default_factory=list)
    outlines: list = field(default_factory=list)
    tops: dict = field(default_factory=dict)  # by block, the line on which loads land
    voussoirs: list = field(default_factory=list)
    crown: float = -np.inf
    dead: np.ndarray = None
    live: np.ndarray = None
    layers: list = field(default_factory=list)
    span: float = 0
    length: float = 0


def wrench(force, place):
    return np.array([np.sum(force.real), np.sum(force.imag), np.sum((np.conj(place) * force).imag)])


def faces(arch, depth, u):
    z, dz = reference.curve(arch)(u)[:2]
    outward = 1j * dz / abs(dz) * reference.law(depth, arch.span, z.real)
    inner = z - outward * {"intrados": 0, "axis": 0.5, "extrados": 1}[arch.measured]
    return inner, inner + outward, dz / abs(dz)


def _add_pier(bridge, skewback, left, size, courses):
    height, thickness, base, level = size
    middles = left + thickness / 2 + 1j * (level - np.linspace(0, height, courses + 1))
    above, halves = skewback, np.linspace(thickness, base, courses + 1) / 2
    for course in range(courses + 1):
        below = len(bridge.outlines) if course < courses else None
        bridge.joints.append(Joint(middles[course], -1j, 2 * halves[course], above, below))
        if below is not None:
            corners = course + np.array([0, 1, 1, 0])
            bridge.outlines.append(middles[corners] + halves[corners] * [-1, -1, 1, 1])
        above = below


def pier_size(viaduct, number):
    """Its height, its thickness at the top and at the base, and its level."""
    if not viaduct or number in (0, len(viaduct.each)):
        return (viaduct.abutment_height, *[viaduct.abutment_thickness or 0] * 2, 0) if viaduct else (None, 0, 0, 0)
    own = vars(viaduct.piers[number - 1]) if number <= len(viaduct.piers) else {}
    thickness = own.get("thickness") or viaduct.pier_thickness
    return (
        own.get("height") or viaduct.pier_height,
        thickness,
        own.get("base_thickness") or thickness,
        own.get("level", 0),
    )


def _add_skewback(bridge, model, left, shoulders, number):
    size, block = pier_size(model.viaduct, number), len(bridge.outlines)
    bridge.outlines.append(np.array([left + 1j * size[3], left + size[1] + 1j * size[3], *shoulders[::-1]]))
    if 0 < number < len(model.viaduct.each):
        bridge.tops[block] = np.linspace(*shoulders, SIDES + 1)
    for joint in bridge.joints:
        joint.after = block if joint.after == "springing" else joint.after
    _add_pier(bridge, block, left, size, model.viaduct.courses)
    return block


def _add_ring(bridge, inner, outer, along, places, lost, before, is_top):
    for k in range(0, outer.size, SIDES):
        block = len(bridge.outlines) if k + 1 < outer.size else "springing"
        start = inner[k] + 1j * along[k] * lost[k]
        bridge.joints.append(Joint((start + outer[k]) / 2, along[k], abs(outer[k] - start), before, block, places[k]))
        if k + 1 < outer.size:
            part, before = slice(k, k + SIDES + 1), block
            bridge.outlines.append(np.r_[inner[part], outer[part][::-1]])
            if is_top:
                bridge.tops[block] = outer[part]
                bridge.voussoirs.append(block)
            else:
                ends, above = outer[part][[0, -1]], block + outer.size // SIDES
                chord = np.diff(ends)[0]
                bridge.joints.append(Joint(ends.mean(), 1j * chord / abs(chord), abs(chord), block, above, None, True))


def geometry(model):
    bridge, viaduct, origin, shoulder, rings = Bridge(span=model.arch.span), model.viaduct, 0, None, model.section.rings
    for number, span in enumerate(viaduct.each if viaduct else [None]):
        own = {name: value for name, value in (vars(span) if span else {}).items() if value is not None}
        depth, (_, thickness, _, level) = own.pop("depth", model.section.depth), pier_size(viaduct, number)
        own |= {"offset": pier_size(viaduct, number + 1)[3] - level} if viaduct else {}
        arch = model.arch.model_copy(update=own)
        u = np.linspace(0, 1, arch.segments * SIDES + 1)
        (inner, outer, along), x = faces(arch, depth, u), reference.curve(arch)(u)[0].real
        inner, outer, before = inner + origin + 1j * level, outer + origin + 1j * level, None
        bridge.crown = max(bridge.crown, outer[np.argmin(abs(x - arch.span / 2))].imag)
        if shoulder is not None:
            before = _add_skewback(bridge, model, origin - thickness, (shoulder, outer[0]), number)
        elif viaduct and viaduct.abutment_height:
            before = _add_skewback(bridge, model, -thickness, (1j * outer[0].imag - thickness, outer[0]), 0)
        lines, places = np.linspace(inner, outer, rings + 1), np.clip(x / arch.span, 0, 1) * bridge.span
        for ring in range(rings):
            lost = reference.law(model.section.mortar_loss, bridge.span, places) * np.ones(u.size) * (not ring)
            _add_ring(bridge, *lines[ring : ring + 2], along, places, lost, before, ring == rings - 1)
        bridge.length, shoulder = origin + arch.span, outer[-1]
        origin = bridge.length + pier_size(viaduct, number + 1)[1]
    if viaduct and viaduct.abutment_height:
        _add_skewback(bridge, model, bridge.length, (shoulder, origin + 1j * shoulder.imag), len(viaduct.each))
    for joint in bridge.joints:
        joint.after = None if joint.after == "springing" else joint.after
    return bridge


def road_of(model, bridge):
    law = model.fill and model.fill.road
    if law is None:
        return lambda x: bridge.crown + (model.fill.depth if model.fill else 0) + 0 * x
    if np.ndim(law) == 2:
        return lambda x: np.interp(x, *np.array(law).T)
    return lambda x: reference.law(law, bridge.length, np.clip(x, 0, bridge.length)) + 0 * x


def strata(model, road, y):
    """Over the height y: the unit weight, the bottom and the top of the backing, the fill and the surfacing."""
    fill, top = model.fill, np.maximum(road, y)
    backed = np.clip(-np.inf if fill.backing is None else fill.backing, y, top)
    filled = np.maximum(top - fill.surfacing, backed)
    return (
        (model.section.unit_weight, y, backed),
        (fill.unit_weight, backed, filled),
        (fill.surfacing_unit_weight or 0, filled, top),
    )


def at_joints(law, bridge, otherwise):
    if law is None:
        return np.full(len(bridge.joints), otherwise, float)
    least = np.min(np.array(law).T[1] if np.ndim(law) == 2 else law)
    return np.array(
        [least if each.x is None else float(reference.law(law, bridge.span, each.x)) for each in bridge.joints]
    )


def _spread(fill, bed, road, at, length):
    """The share of a load on each side of the bed, which runs on level far beyond the ring."""
    middle, edges = (bed[1:] + bed[:-1]) / 2, np.array([at - length / 2, at + length / 2])
    slope, feet = np.tan(np.radians(fill.dispersal_angle)) if fill and fill.dispersal != "none" else 0, []
    for edge, side in zip(edges, (-1, 1), strict=True):
        line = bed[::side]
        past = side * (line.real - edge) - slope * (road - line.imag)
        k = np.argmax(past >= 0)
        feet.append(np.interp(0, past[k - 1 : k + 1], line.real[k - 1 : k + 1]))
    if feet[1] - feet[0] < 1e-9:
        return 1.0 * (np.arange(middle.size) == np.searchsorted(bed.real, at) - 1), at + 1j * np.interp(
            at, bed.real, bed.imag
        )
    clipped = np.clip(bed.real, *feet)
    x, z, shares = (clipped[1:] + clipped[:-1]) / 2, road - middle.imag, np.diff(clipped)
    if slope and fill.dispersal == "boussinesq":
        lines = at + length * (np.polynomial.legendre.leggauss(40)[0][:, None] / 2)
        near = shares > 0
        shares[near] *= np.polynomial.legendre.leggauss(40)[1] @ (
            z[near] ** 3 / ((x[near] - lines) ** 2 + z[near] ** 2) ** 2
        )
    return shares / shares.sum(), x + 1j * middle.imag


def _layers(model, bridge, blocks, road):
    """Thin level slices, each followed from left to right. Those alike between the same two blocks are one layer."""
    fill, section, slices = model.fill, model.section, {}
    ends = np.array([bridge.tops[block][[0, -1]] for block in blocks])
    passive = (
        0 if fill.friction_angle is None else fill.mobilisation * np.tan(np.radians(45 + fill.friction_angle / 2)) ** 2
    )
    backing = -np.inf if fill.backing is None else fill.backing

    def road_over(block, heights):
        line = np.array(sorted(bridge.tops[block][[0, -1]], key=np.imag))
        return road(np.interp(heights, line.imag, line.real))

    for low, high in itertools.pairwise(np.unique([*ends.imag.round(10).ravel(), max(backing, ends.imag.min())])):
        level = (low + high) / 2
        met = [(block, b > a) for block, (a, b) in zip(blocks, ends.imag, strict=True) if min(a, b) < level < max(a, b)]
        for (left, rises), (right, _) in itertools.pairwise([(None, not met[0][1]), *met, (None, None)] if met else []):
            if not rises and high - low > 1e-9:
                places, weights = np.polynomial.legendre.leggauss(12)
                heights = level + (high - low) / 2 * places
                over = np.min([road_over(block, heights) for block in (left, right) if block is not None], axis=0)
                pressures = passive * sum(
                    weight * (top - bottom) for weight, bottom, top in strata(model, over, heights)
                )
                if level < backing:
                    pressures = fill.backing_strength or section.compressive_strength
                forces, key = pressures * section.width * weights * (high - low) / 2, (left, right, level < backing)
                slices[key] = slices.get(key, 0) + np.array([forces.sum(), forces @ heights])
    return [Layer(*key[:2], moment / force, force) for key, (force, moment) in slices.items() if force]


def loaded(model):
    """With uniform laws, point loads, patches, a parked vehicle and a seismic load."""
    bridge, fill, loads, section = geometry(model), model.fill, model.loads, model.section
    bridge.dead, bridge.live = np.zeros((2, len(bridge.outlines), 3))
    blocks, road = (
        sorted(bridge.tops, key=lambda block: bridge.tops[block][0].real),
        road_of(model, bridge),
    )
    top = np.concatenate([*(bridge.tops[block][:-1] for block in blocks), bridge.tops[blocks[-1]][-1:]])
    beyond = np.geomspace(1e-4, 100, 20_000)
    bed, owners = (
        np.r_[top[0] - beyond[::-1], top, top[-1] + beyond],
        np.pad(np.repeat(blocks, SIDES), beyond.size, constant_values=-1),
    )
    middle, run = (bed[1:] + bed[:-1]) / 2, np.diff(bed.real)

    def add(vertical, horizontal, place, dead, owners=owners):
        for target, force in (
            (bridge.dead if dead else bridge.live, horizontal - 1j * vertical),
            (bridge.live, dead * loads.seismic * vertical + 0j),
        ):
            for part, values in enumerate((force.real, force.imag, (np.conj(place) * force).imag)):
                target[:, part] += np.bincount(owners + 1, values, len(target) + 1)[1:]

    for block, outline in enumerate(bridge.outlines):
        first, second = outline - outline[0], np.roll(outline, -1) - outline[0]
        weights = section.unit_weight * section.width * (np.conj(first) * second).imag / 2
        add(weights, 0, outline[0] + (first + second) / 3, True, np.full(outline.size, block))
    add(loads.dead * run, 0, middle, True)
    add(loads.vertical * run, loads.horizontal * run, middle, False)
    for patch in loads.patch:
        clipped = np.clip(bed.real, patch.start, patch.stop)
        place = (clipped[1:] + clipped[:-1]) / 2 + 1j * middle.imag
        add(patch.vertical * np.diff(clipped), patch.horizontal * np.diff(clipped), place, patch.dead)
    vehicle = loads.vehicle
    axles = zip(vehicle.at + np.cumsum([0, *vehicle.spacings]), vehicle.axles, strict=True) if vehicle else ()
    for load in (*loads.point, *(fastarch.PointLoad(at=x, vertical=axle, length=vehicle.length) for x, axle in axles)):
        shares, place = _spread(fill, bed, road(load.at), load.at, load.length or 0)
        add(load.vertical * shares, load.horizontal * shares, place, load.dead)
    if fill:
        for weight, bottom, top in strata(model, road(middle.real), middle.imag):
            add(weight * section.width * run * (top - bottom), 0, middle.real + 0.5j * (top + bottom), True)
        bridge.layers = _layers(model, bridge, blocks, road)
    return bridge


def equations_of(bridge, live):
    """The unknowns are N, Q and M in each joint, a share of each layer's limit, and the multiplier."""
    count, matrix = (
        len(bridge.joints),
        sparse.lil_matrix((bridge.dead.size, 3 * len(bridge.joints) + len(bridge.layers) + 1)),
    )
    for j, joint in enumerate(bridge.joints):
        on_after = np.array(
            [wrench(np.array(-joint.along), joint.middle), wrench(np.array(1j * joint.along), joint.middle), [0, 0, -1]]
        ).T
        for block, sign in ((joint.after, 1), (joint.before, -1)):
            if block is not None:
                matrix[3 * block : 3 * block + 3, 3 * j : 3 * j + 3] = sign * on_after
    for k, layer in enumerate(bridge.layers):
        for block, force in ((layer.left, -layer.limit), (layer.right, layer.limit)):
            if block is not None:
                matrix[3 * block : 3 * block + 3, 3 * count + k] = np.c_[[force, 0, -force * layer.height]]
    matrix[:, -1] = live.reshape(-1, 1)
    return matrix.tocsr()


def strengths_of(section, bridge):
    """For each joint: the force that crushes a unit of its length, and its friction, which may be infinite."""
    is_contact, friction = (
        np.array([each.is_contact for each in bridge.joints]),
        at_joints(section.friction, bridge, np.inf),
    )
    between = friction if section.ring_friction is None else section.ring_friction
    crushing = at_joints(section.compressive_strength, bridge, np.inf) * section.width
    return np.where(is_contact, np.inf, crushing), np.where(is_contact, between, friction)


def limit_rows(section, bridge, js, compressions):
    """The tangents of these joints at these compressions, as a matrix and its bounds; then the rows of friction."""
    lengths, rows, (crushing, friction) = [joint.length for joint in bridge.joints], [], strengths_of(section, bridge)
    for j, compression in zip(js, compressions, strict=True):
        block = compression / crushing[j]
        rows += [(j, lengths[j] / 2 - block, 0, sign, compression * block / 2) for sign in (1, -1)]
    rows += [(j, friction[j], sign, 0, 0) for j in np.flatnonzero(friction < np.inf) for sign in (1, -1)]
    rows = np.array(rows)
    places = np.repeat(np.arange(len(rows)), 3), (3 * rows[:, :1] + [0, 1, 2]).ravel().astype(int)
    return sparse.csr_matrix((rows[:, 1:4].ravel(), places), (len(rows), 3 * len(lengths))), rows[:, 4]


def maximise(section, bridge, dead, live, most, cost=None):
    """Tangents are added until no joint crushes. The result is linprog's, and holds the last tangents."""
    count, equations = len(bridge.joints), equations_of(bridge, live)
    lengths, extra = np.array([joint.length for joint in bridge.joints]), len(bridge.layers) + 1
    squash = strengths_of(section, bridge)[0] * lengths
    js, compressions = [*range(count)], [0.0] * count
    crushes = np.flatnonzero(squash < np.inf)
    js, compressions = [*js, *crushes, *crushes], [*compressions, *(0.1 * squash[crushes]), *squash[crushes]]
    bounds = [(None, None)] * 3 * count + [(0, 1)] * len(bridge.layers) + [(0, most)]
    cost = -np.eye(1, len(bounds), len(bounds) - 1)[0] if cost is None else cost(len(bounds))
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    closeness = 1e-9 if section.rings == 1 else 1e-6  # a hundred hinges close in slowly
    for _ in range(1000):
        rows, limits = limit_rows(section, bridge, js, compressions)
        rows = sparse.hstack([rows, sparse.csr_matrix((rows.shape[0], extra))])
        found = linprog(cost, rows, limits, equations, -dead.ravel(), bounds, "highs-ds", options=options)
        if found.status:
            return found
        axial, _, moment = found.x[: 3 * count].reshape(-1, 3).T
        over = np.flatnonzero(
            abs(moment) + axial * lengths / 2 * (1 + axial / squash) > closeness * (1 + abs(moment).max())
        )
        if not over.size:
            return found
        js, compressions = [*js, *over], [*compressions, *np.clip(-axial, 0, squash)[over]]
    raise AssertionError("the tangents did not close in")


def collapse(model, bridge=None):
    bridge, scales_all = bridge or loaded(model), model.analysis.scaling == "all"
    dead, live = (0 * bridge.dead, bridge.dead + bridge.live) if scales_all else (bridge.dead, bridge.live)
    if maximise(model.section, bridge, dead, 0 * live, 0).status == 2:
        return "fails_under_dead_load", None
    found = maximise(model.section, bridge, dead, live, None)
    return ("ok", found.x[-1]) if found.status == 0 else ("no_mechanism", None)
