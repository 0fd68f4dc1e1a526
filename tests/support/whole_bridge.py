"""A parabolic arch with its deck, posts, tie and springs, as straight elements between nodes in equilibrium.

No code or formulation is shared with the product. Every post, tie and load of these models ends at a node.
"""

import numpy as np
import scipy.linalg
import scipy.optimize
import scipy.sparse as sparse

import fastarch
from any_model import Dice
from frame import element_matrices

STRESS, MODULUS = 3.55e5, 2.1e8
RIGID = 1e11


def rectangle(width, depth, interaction="linear"):
    keys = {"moment": STRESS * width * depth**2 / 4, "squash_load": STRESS * width * depth, "modulus": MODULUS}
    return keys | {
        "kind": "plastic",
        "area": width * depth,
        "inertia": width * depth**3 / 12,
        "interaction": interaction,
    }


def random_frame(seed, segments=24):
    """Its places are twelfths of the span."""
    d = Dice([seed, 31])
    span = d.between(30, 90)
    rise, step = span * d.between(0.12, 0.3), span / 12
    supports = d.pick("fixed", "two-hinged", "three-hinged", "one-hinged", "fixed-hinged", "roller", "roller")
    arch = {"span": span, "rise": rise, "segments": segments, "supports": supports, "imperfection": 0}
    arch |= d.maybe(0.3, support_stiffness=d.between(5e4, 1e6))
    arch |= d.maybe(0.4 * (supports.startswith(("fixed", "one"))), support_rotation_stiffness=d.between(1e5, 2e6))
    tables = {"arch": arch, "section": rectangle(d.between(0.15, 0.4), span / d.between(60, 130))}
    if d.chance(0.85):
        places = sorted({d.count(1, 11) for _ in range(d.count(3, 8))})
        sloping = [[k * step, min(max(k + d.count(-1, 1), 1), 11) * step] for k in places]
        deck = {"posts": d.pick(d.pick(3, 5, 11), [k * step for k in places], sloping)}
        deck |= d.pick({"level": 0, "ends": d.pick("pinned", "rigid")}, {"level": rise * d.pick(1, 1.2, 0.4, -0.1)})
        deck |= d.maybe(0.6, post_strength=span * d.between(25, 70)) | d.maybe(0.7, post_stiffness=d.between(3e5, 5e6))
        deck |= d.maybe(0.3, post_weight=d.between(1, 5))
        tables["deck"] = deck | {"section": rectangle(d.between(0.15, 0.4), span / d.between(45, 90))}
    if "deck" not in tables or d.chance(0.8 if supports == "roller" and "ends" not in deck else 0.2):
        tie = {"stiffness": d.between(1e6, 8e6)} | d.maybe(0.6, strength=span * d.between(35, 120))
        tables["tie"] = tie | d.maybe(0.4, level=rise * d.pick(11 / 36, 20 / 36))
    start = d.count(0, 4)
    loads = {
        "dead": d.between(20, 70),
        "patch": [{"start": start * step, "stop": (start + d.count(3, 7)) * step, "vertical": 30}],
    }
    loads |= d.maybe(0.5, point=[{"at": d.count(1, 11) * step, "vertical": 400, "horizontal": d.pick(0, 150, -150)}])
    return fastarch.Model(**tables, loads=loads)


class Bridge:
    def __init__(self, model, segments=None, sine=0.0):
        arch, deck, n = model.arch, model.deck, segments or model.arch.segments
        x = np.linspace(0, arch.span, n + 1)
        self.model, self.x = model, x
        axis = x + 4j * arch.rise * x * (arch.span - x) / arch.span**2 + 1j * sine * np.sin(2 * np.pi * x / arch.span)
        self.z = np.r_[axis, x + 1j * deck.level] if deck else axis
        tangents = 1 + 4j * arch.rise * (arch.span - 2 * x) / arch.span**2
        self.tangents = np.r_[tangents / np.abs(tangents), np.ones(n + 1)]
        self.elements = np.array([(k, k + 1) for k in range(len(self.z) - 1) if k != n])
        self.sections = [model.section] * n + ([deck.section] * n if deck else [])
        self.loaded = slice(-n, None)
        self.node_dofs = np.arange(3 * len(self.z)).reshape(-1, 3)
        if deck and deck.ends != "bearings":
            shared = 3 if deck.ends == "rigid" else 2
            self.node_dofs[[n + 1, -1], :shared] = self.node_dofs[[0, n], :shared]
        self.dofs, self.size = self.node_dofs[self.elements].reshape(-1, 6), 3 * len(self.z) + 1
        if arch.supports in ("one-hinged", "three-hinged"):
            self.dofs[n // 2, 2] = self.size - 1
        self.bars, self.springs = list(self._bars(n)), dict(self._supports(n))
        self.free = np.array([dof for dof in np.unique(self.dofs) if not self.springs.get(dof)])

    def node_at(self, x):
        return int(np.argmin(np.abs(self.x - x)))

    def _bars(self, n):
        """The nodes of each, its direction, its length, E·A, its least and greatest force, and its weight."""
        deck, tie, found = self.model.deck, self.model.tie, []
        if deck:
            evenly = isinstance(deck.posts, int) and np.linspace(0, self.x[-1], deck.posts + 2)[1:-1]
            for on_deck, on_arch in deck.posts if evenly is False else zip(evenly, evenly, strict=True):
                ends = self.node_at(on_arch), n + 1 + self.node_at(on_deck)
                found.append((ends, deck.post_stiffness, deck.post_strength, deck.post_weight))
        if tie:
            left = int(np.argmin(np.abs(self.z[: n // 2].imag - (tie.level or 0))))
            found.append(((left, n - left), tie.stiffness, tie.strength, 0))
        for ends, stiffness, strength, weight in found:
            chord = np.diff(self.z[list(ends)])[0]
            length = abs(chord) * (abs(chord) > 1e-9)
            along, most = chord / length if length else 1j, strength or np.inf
            least = -most if ends[1] > n and along.imag > -1e-9 else 0
            yield ends, along, length, (stiffness if length else None) or RIGID, least, most, weight * length

    def _supports(self, n):
        arch = self.model.arch
        for node, fixed in ((0, ("fixed", "one-hinged", "fixed-hinged")), (n, ("fixed", "one-hinged"))):
            x, y, turn = self.node_dofs[node]
            yield x, 0 if node and arch.supports == "roller" else arch.support_stiffness or np.inf
            yield y, np.inf
            yield turn, (arch.support_rotation_stiffness or np.inf) if arch.supports in fixed else 0
        if self.model.deck and self.model.deck.ends == "bearings":
            yield from dict.fromkeys([*self.node_dofs[n + 1, :2], self.node_dofs[-1, 1]], np.inf).items()

    def spread(self, start, stop, weight):
        """A load: the end forces that hold each element against it, and the forces on the nodes."""
        held, run = np.zeros((len(self.elements), 6)), self.x[1]
        covered = (self.x[:-1] > start - run / 2) & (self.x[1:] < stop + run / 2)
        held[self.loaded] = np.outer(covered * weight * run, [0, 1 / 2, run / 12, 0, 1 / 2, -run / 12])
        return held, np.zeros(self.size)

    def point(self, at, vertical, horizontal=0):
        held, nodal = self.spread(0, 0, 0)
        nodal[self.node_dofs[len(self.z) - len(self.x) + self.node_at(at), :2]] = horizontal, -vertical
        return held, nodal

    def dead_load(self):
        held, nodal = self.spread(0, self.x[-1], self.model.loads.dead)
        for ends, *_, weight in self.bars:
            nodal[self.node_dofs[list(ends), 1]] -= weight / 2
        return held, nodal

    def live_loads(self):
        loads = self.model.loads
        patches = [self.spread(each.start, each.stop, each.vertical) for each in loads.patch]
        return patches + [self.point(each.at, each.vertical, each.horizontal) for each in loads.point]

    def live_load(self):
        return tuple(map(sum, zip(*self.live_loads(), strict=True)))

    def bar_vector(self, ends, along):
        vector = np.zeros(self.size)
        for node, sense in zip(ends, (-1, 1), strict=True):
            vector[self.node_dofs[node, :2]] += sense * along.real, sense * along.imag
        return vector

    def readings(self):
        """From the end forces of each element: M and N at its start, and at its stop."""
        rows = np.zeros((len(self.elements), 2, 2, 6))
        for end, sense in enumerate((-1, 1)):
            tangents = self.tangents[self.elements[:, end]]
            rows[:, end, 0, 3 * end + 2] = sense
            rows[:, end, 1, 3 * end], rows[:, end, 1, 3 * end + 1] = sense * tangents.real, sense * tangents.imag
        return rows

    def usages(self):
        """M/Mp ± N/Np at both ends of each element, from its end forces."""
        limits = np.array([(each.moment, each.squash_load) for each in self.sections])
        return np.einsum("sp,eipk,ep->eisk", [[1, 1], [1, -1]], self.readings(), 1 / limits).reshape(-1, 4, 6)

    def program(self, live, ranges=None):
        """Of each element's first three end forces, the bars' forces and λ. `ranges` are added to the usages."""
        chords, count, bars = np.diff(self.z[self.elements])[:, 0], len(self.elements), len(self.bars)
        ends = np.array([[*np.eye(3), [-1, 0, 0], [0, -1, 0], [-c.imag, c.real, -1]] for c in chords])
        gather = sparse.csr_array(
            (np.ones(6 * count), (self.dofs.ravel(), np.arange(6 * count))), (self.size, 6 * count)
        )
        own, usages = sparse.block_diag(ends), sparse.block_diag(self.usages())
        net, dead = ((gather @ held.ravel() - nodal, usages @ held.ravel()) for held, nodal in (live, self.dead_load()))
        pulls = np.array([self.bar_vector(*bar[:2]) for bar in self.bars]).T
        balance = sparse.csr_array(sparse.hstack([gather @ own, pulls, net[0][:, None]]))[self.free]
        limited = sparse.block_diag([usages @ own, sparse.eye(bars)])
        least, most = np.array([bar[4:6] for bar in self.bars]).T
        rates = np.r_[net[1], np.zeros(bars)] + (np.zeros((2, 1)) if ranges is None else ranges)
        rows = sparse.vstack(
            [
                sparse.hstack([sense * limited, sense * rate[:, None]])
                for sense, rate in zip((-1, 1), rates, strict=True)
            ]
        )
        bounds = np.r_[1 + dead[1], -least, 1 - dead[1], most]
        return balance, -dead[0][self.free], sparse.csr_array(rows)[np.isfinite(bounds)], bounds[np.isfinite(bounds)]

    def limit(self, live, ranges=None):
        """−1 if the dead load is too much."""
        balance, loads, rows, bounds = self.program(live, ranges)
        cost, free = -np.eye(rows.shape[1])[-1], [(None, None)] * (rows.shape[1] - 1)
        found = [scipy.optimize.linprog(cost, rows, bounds, balance, loads, [*free, (0, top)]) for top in (0, None)]
        return -found[1].fun if found[0].status == 0 else -1

    def matrices(self):
        for (start, stop), section in zip(self.elements, self.sections, strict=True):
            stiffness = [section.modulus * section.area], [section.modulus * section.inertia]
            turn, elastic, geometric = next(element_matrices(self.z[[start, stop]], *stiffness))
            yield turn.T @ elastic @ turn, turn.T @ geometric @ turn, turn[3]

    def stiffness(self):
        whole = np.zeros((self.size, self.size))
        for dofs, (elastic, _, _) in zip(self.dofs, self.matrices(), strict=True):
            whole[np.ix_(dofs, dofs)] += elastic
        for ends, along, length, stiffness, *_ in self.bars:
            whole += stiffness / (length or 1) * np.outer(*[self.bar_vector(ends, along)] * 2)
        for dof, spring in self.springs.items():
            whole[dof, dof] += min(spring, 1e30)
        return whole

    def solve(self, loads, heat=0.0, spread=0.0):
        """For each load: the movements, the end forces of the elements, and the forces of the bars."""
        kept = np.unique(self.dofs)
        elastic, _, along = map(np.array, zip(*self.matrices(), strict=True))
        areas = np.array([each.modulus * each.area for each in self.sections])
        pulls = np.array([self.bar_vector(*bar[:2]) for bar in self.bars]).reshape(-1, self.size)
        lengths, stiffness = np.array([bar[2:4] for bar in self.bars]).reshape(-1, 2).T
        factors = scipy.linalg.cho_factor(self.stiffness()[np.ix_(kept, kept)])
        for held, nodal in loads:
            held = held - heat * areas[:, None] * (along - np.roll(along, 3, axis=1))
            right = (
                nodal
                - np.bincount(self.dofs.ravel(), held.ravel(), self.size)
                + heat * (stiffness * (lengths > 0)) @ pulls
            )
            for dof, share in zip(self.node_dofs[[0, len(self.x) - 1], 0], (-0.5, 0.5), strict=True):
                right[dof] += min(self.springs[dof], 1e30) * share * spread * (self.model.arch.supports != "roller")
            moves = np.zeros(self.size)
            moves[kept] = scipy.linalg.cho_solve(factors, right[kept])
            tension = stiffness / np.where(lengths, lengths, 1) * (pulls @ moves - heat * lengths)
            yield moves, np.einsum("eij,ej->ei", elastic, moves[self.dofs]) + held, tension

    def moments(self, forces):
        """At the nodes of the arch, and at those of the deck."""
        both = np.einsum("eik,ek->ei", self.readings()[:, :, 0], forces).reshape(-1, len(self.x) - 1, 2)
        return [np.r_[member[:, 0], member[-1, 1]] for member in both]

    def shakedown(self):
        effects = [
            np.r_[np.einsum("esk,ek->es", self.usages(), forces).ravel(), bars]
            for _, forces, bars in self.solve(self.live_loads())
        ]
        return self.limit(
            self.spread(0, 0, 0), np.array([np.minimum(effects, 0).sum(0), np.maximum(effects, 0).sum(0)])
        )

    def buckling(self):
        ((_, forces, bars),) = self.solve([tuple(map(sum, zip(self.dead_load(), self.live_load(), strict=True)))])
        whole, kept = np.zeros((self.size, self.size)), np.unique(self.dofs)
        for dofs, own, (_, geometric, along) in zip(self.dofs, forces, self.matrices(), strict=True):
            whole[np.ix_(dofs, dofs)] += geometric * (own @ (along - np.roll(along, 3))) / 2
        for (ends, along, length, *_), tension in zip(self.bars, bars, strict=True):
            whole += tension / (length or np.inf) * np.outer(*[self.bar_vector(ends, 1j * along)] * 2)
        chosen = np.ix_(kept, kept)
        return (
            -1
            / scipy.linalg.eigh(whole[chosen], self.stiffness()[chosen], eigvals_only=True, subset_by_index=[0, 0])[0]
        )
