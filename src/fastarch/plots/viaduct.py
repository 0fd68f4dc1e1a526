"""A whole viaduct, or a barrel of separate rings, to scale, with its thrust lines and its mechanism."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..analyses.collapse import Collapse
from ..batch.bridge import pier_thickness, span_view
from ..model.viaduct import Span
from ..solving.model import Model, variants_of
from .figure import GREY, INK, RED
from .fill import draw_pushes
from .mechanism import STILL, Motion, Moving, draw_mechanism, mark_hinges
from .members import draw_bars
from .ring import STONE, Points, Ring, crown_of, draw_above, draw_body, draw_lost_mortar, draw_thrust_line, ring_through


class Member(NamedTuple):
    """A ring, or a pier from its top down."""

    sections: Any
    body: Ring
    origin: float = 0.0


def _members(model: Model, result: Collapse) -> tuple[dict[int, list[Member]], dict[int, Member]]:
    """The rings of each span, from the lowest; and the piers."""
    v, axis, origin = variants_of(model).v, np.asarray(result.x + 1j * result.y, complex), 0.0
    spans, piers, count = dict[int, list[Member]](), {}, int(v.section.rings)
    for index, own in enumerate(model.viaduct.each if model.viaduct else [Span()]):
        view, depth = span_view(v, index) if model.viaduct else v, own.depth or getattr(model.section, "depth", None)
        for js in np.split(np.flatnonzero(result.span == index + 1), count):
            ring = ring_through(view, depth, axis[js] - origin, result.inclination[js], count)
            moved = Ring(ring.axis + origin, ring.normal, *(each + origin for each in ring[2:]))
            spans.setdefault(index + 1, []).append(Member(js, moved, origin))
        origin += view.arch.span + np.nan_to_num(pier_thickness(v, index + 1))
    for number in np.unique(result.pier[result.pier >= 0]).tolist():
        js = np.flatnonzero(result.pier == number)
        faces = axis[js] + result.lever[js], axis[js] - result.lever[js]
        piers[number] = Member(js, Ring(axis[js], np.ones(js.size, complex), *faces, np.empty(0, complex)))
    return spans, piers


def _skewback(number: int, pier: Ring, spans: dict[int, Member]) -> Points:
    left = spans[number].body.extrados[-1] if number in spans else None
    right = spans[number + 1].body.extrados[0] if number + 1 in spans else None
    level = 1j * np.imag((left if right is None else right) - pier.axis[0])
    corners = pier.intrados[0], pier.extrados[0]
    return np.array(
        [*corners, corners[1] + level if right is None else right, corners[0] + level if left is None else left]
    )


def _walk(member: Member, result: Collapse, whole: Ring, motion: Motion, sense: int) -> Iterator[Moving]:
    """Its blocks from one end, the last with the motion that is left at the other."""
    first, start = member.sections[0], 0 if sense > 0 else member.sections.size - 1
    for hinge in [hinge for hinge in result.hinges if hinge.member == "arch" and hinge.section in member.sections][
        ::sense
    ]:
        yield member.body.outline(*sorted((start, hinge.section - first))), motion
        start, motion = hinge.section - first, motion.after(hinge, whole, sense)
    yield member.body.outline(*sorted((start, member.sections.size - 1 if sense > 0 else 0))), motion


def draw_viaduct(axes: Any, model: Model, result: Collapse) -> None:
    rings, piers = _members(model, result)
    spans = {number: own[-1] for number, own in rings.items()}
    members = sorted([*itertools.chain(*rings.values()), *piers.values()], key=lambda member: member.sections[0])
    whole, span = Ring(*map(np.concatenate, zip(*(member.body for member in members), strict=True))), spans[1].body.size
    blocks: list[Moving] = []
    for number in range(len(spans) + 1):
        motion = STILL
        if number in piers:
            skewback, base = _skewback(number, piers[number].body, spans), piers[number].body.outline(-1)
            axes.fill(skewback.real, skewback.imag, facecolor=STONE, edgecolor=INK, linewidth=0.7)
            axes.plot(base.real + np.array([0.04, -0.04]) * span, base.imag, color=GREY, linewidth=3.0, zorder=0)
            blocks += _walk(piers[number], result, whole, STILL, -1)
            blocks.append((skewback, motion := blocks[-1][1]))
        for ring in rings.get(number + 1, ()):
            blocks += _walk(ring, result, whole, motion, 1)
    for number, end in ((0, 0), (len(spans), -1)):
        for ring in rings[number or 1] if number not in piers else ():
            joint = ring.body.outline(end, None if end else 0)
            axes.plot(joint.real, joint.imag, color=GREY, linewidth=5.0, zorder=0)
    for k, (js, body, _) in enumerate(members):
        draw_body(axes, body, len(spans) <= 8)
        if result.moment.size:
            draw_thrust_line(
                axes,
                body,
                result.moment[js],
                result.axial[js],
                span,
                color=RED,
                linewidth=1.0,
                label="" if k else "thrust line",
            )
    for lowest, *_ in rings.values():
        draw_lost_mortar(axes, model, lowest.body, lowest.origin)
    if result.push.size:
        draw_pushes(axes, whole.extrados, result.push, 0.08 * span)
    draw_mechanism(axes, blocks, span * (1.5 if model.viaduct else 1.0))
    mark_hinges(axes, {"arch": whole}, result.hinges)
    draw_bars(axes, result)
    top = np.concatenate([own.body.top for own in spans.values()])
    draw_above(axes, model, result, top, max(crown_of(own.body) for own in spans.values()))
