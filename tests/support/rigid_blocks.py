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


def wrench(force, place):
    return np.array([np.sum(force.real), np.sum(force.imag), np.sum((np.conj(place) * force).imag)])


def faces(arch, depth, u):
    z, dz = reference.curve(arch)(u)[:2]
    outward = 1j * dz / abs(dz) * reference.law(depth, arch.span, z.real)
    inner = z - outward * {"intrados": 0, "axis": 0.5, "extrados": 1}[arch.measured]
    return inner, inner + outward, dz / abs(dz)


def _add_pier(bridge, skewback, left, thickness, height, courses):
    above = skewback
    for course in range(courses + 1):
        top, below = left - 1j * height * course / courses, len(bridge.outlines) if course < courses else None
        bridge.joints.append(Joint(top + thickness / 2, -1j, thickness, above, below))
        if below is not None:
            bridge.outlines.append(
                top + np.array([0, -1j * height / courses, thickness - 1j * height / courses, thickness])
            )
        above = below


def _add_skewback(bridge, model, left, shoulders, is_pier):
    viaduct, block = model.viaduct, len(bridge.outlines)
    thickness, height = (
        (viaduct.pier_thickness, viaduct.pier_height)
        if is_pier
        else (viaduct.abutment_thickness, viaduct.abutment_height)
    )
    bridge.outlines.append(np.array([left, left + thickness, *shoulders[::-1]]))
    if is_pier:
        bridge.tops[block] = np.linspace(*shoulders, SIDES + 1)
    if bridge.joints:
        bridge.joints[-1].after = block
    _add_pier(bridge, block, left, thickness, height, viaduct.courses)
    return block


def geometry(model):
    bridge, viaduct, origin, shoulder = Bridge(), model.viaduct, 0, None
    for span in viaduct.each if viaduct else [None]:
        own = {name: value for name, value in (vars(span) if span else {}).items() if value is not None}
        depth = own.pop("depth", model.section.depth)
        arch = model.arch.model_copy(update=own)
        inner, outer, along = faces(arch, depth, np.linspace(0, 1, arch.segments * SIDES + 1))
        bridge.crown = max(
            bridge.crown,
            outer[np.argmin(abs(reference.curve(arch)(np.linspace(0, 1, outer.size))[0].real - arch.span / 2))].imag,
        )
        inner, outer, before = inner + origin, outer + origin, None
        if shoulder is not None:
            before = _add_skewback(bridge, model, origin - viaduct.pier_thickness, (shoulder, outer[0]), True)
        elif viaduct and viaduct.abutment_height:
            left = -viaduct.abutment_thickness
            before = _add_skewback(bridge, model, left, (left + 1j * outer[0].imag, outer[0]), False)
        for k in range(0, outer.size, SIDES):
            block = len(bridge.outlines) if k + 1 < outer.size else None
            bridge.joints.append(Joint((inner[k] + outer[k]) / 2, along[k], abs(outer[k] - inner[k]), before, block))
            if block is not None:
                part = slice(k, k + SIDES + 1)
                bridge.outlines.append(np.r_[inner[part], outer[part][::-1]])
                bridge.tops[block], before = outer[part], block
                bridge.voussoirs.append(block)
        end, shoulder = origin + arch.span, outer[-1]
        origin = end + ((viaduct and viaduct.pier_thickness) or 0)
    if viaduct and viaduct.abutment_height:
        _add_skewback(bridge, model, end, (shoulder, end + viaduct.abutment_thickness + 1j * shoulder.imag), False)
    return bridge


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


def _layers(bridge, blocks, road, gradient):
    """Thin level slices, each followed from left to right. Those between the same two blocks are one layer."""
    ends, slices = np.array([bridge.tops[block][[0, -1]].imag for block in blocks]), {}
    for low, high in itertools.pairwise(np.unique(ends.round(10))):
        level = (low + high) / 2
        met = [(block, b > a) for block, (a, b) in zip(blocks, ends, strict=True) if min(a, b) < level < max(a, b)]
        for (left, rises), (right, _) in itertools.pairwise([(None, not met[0][1]), *met, (None, None)] if met else []):
            if not rises and high - low > 1e-9:
                heights = level + (high - low) / 2 * np.array([-1, 1]) / 3**0.5
                forces = gradient * np.maximum(road - heights, 0) * (high - low) / 2
                slices[left, right] = slices.get((left, right), 0) + np.array([forces.sum(), forces @ heights])
    return [Layer(*pair, moment / force, force) for pair, (force, moment) in slices.items() if force]


def loaded(model):
    """With uniform laws, point loads, patches, a parked vehicle and a seismic load."""
    bridge, fill, loads, section = geometry(model), model.fill, model.loads, model.section
    bridge.dead, bridge.live = np.zeros((2, len(bridge.outlines), 3))
    blocks, road = (
        sorted(bridge.tops, key=lambda block: bridge.tops[block][0].real),
        bridge.crown + (fill.depth if fill else 0),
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
        shares, place = _spread(fill, bed, road, load.at, load.length or 0)
        add(load.vertical * shares, load.horizontal * shares, place, load.dead)
    if fill:
        add(
            fill.unit_weight * section.width * run * (road - middle.imag), 0, middle + 0.5j * (road - middle.imag), True
        )
    if fill and fill.friction_angle is not None:
        passive = fill.mobilisation * np.tan(np.radians(45 + fill.friction_angle / 2)) ** 2
        bridge.layers = _layers(bridge, blocks, road, passive * fill.unit_weight * section.width)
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


def limit_rows(section, joints, js, compressions):
    """The tangents of these joints at these compressions, as a matrix and its bounds; then the rows of friction."""
    lengths, rows = np.array([joint.length for joint in joints]), []
    for j, compression in zip(js, compressions, strict=True):
        block = compression / (section.compressive_strength * section.width) if section.compressive_strength else 0
        rows += [(j, lengths[j] / 2 - block, 0, sign, compression * block / 2) for sign in (1, -1)]
    rows += [
        (j, section.friction, sign, 0, 0) for j in range(len(joints) if section.friction else 0) for sign in (1, -1)
    ]
    rows = np.array(rows)
    places = np.repeat(np.arange(len(rows)), 3), (3 * rows[:, :1] + [0, 1, 2]).ravel().astype(int)
    return sparse.csr_matrix((rows[:, 1:4].ravel(), places), (len(rows), 3 * len(joints))), rows[:, 4]


def maximise(section, bridge, dead, live, most, cost=None):
    """Tangents are added until no joint crushes. The result is linprog's, and holds the last tangents."""
    count, equations = len(bridge.joints), equations_of(bridge, live)
    lengths, extra = np.array([joint.length for joint in bridge.joints]), len(bridge.layers) + 1
    squash = (section.compressive_strength or np.inf) * section.width * lengths
    js, compressions = [*range(count)], [0.0] * count
    if section.compressive_strength:
        js, compressions = js * 3, [*compressions, *(0.1 * squash), *squash]
    bounds = [(None, None)] * 3 * count + [(0, 1)] * len(bridge.layers) + [(0, most)]
    cost = -np.eye(1, len(bounds), len(bounds) - 1)[0] if cost is None else cost(len(bounds))
    options = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    for _ in range(200):
        rows, limits = limit_rows(section, bridge.joints, js, compressions)
        rows = sparse.hstack([rows, sparse.csr_matrix((rows.shape[0], extra))])
        found = linprog(cost, rows, limits, equations, -dead.ravel(), bounds, "highs-ds", options=options)
        if found.status:
            return found
        axial, _, moment = found.x[: 3 * count].reshape(-1, 3).T
        over = np.flatnonzero(abs(moment) + axial * lengths / 2 * (1 + axial / squash) > 1e-9 * (1 + abs(moment).max()))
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
