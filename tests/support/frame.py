"""An elastic arch as straight beam elements, by the stiffness method; no code is shared with the product."""

import numpy as np
import scipy.linalg

import reference


def element_matrices(z, axial_stiffness, bending_stiffness):
    """For each element between the points z: its rotation, stiffness, and geometric stiffness per unit tension."""
    for chord, ea, ei in zip(np.diff(z), axial_stiffness, bending_stiffness, strict=True):
        length, c, s = abs(chord), chord.real / abs(chord), chord.imag / abs(chord)
        scale = np.outer(*[[1, length, 1, length]] * 2)
        stiffness, geometric, across = np.zeros((6, 6)), np.zeros((6, 6)), np.ix_([1, 2, 4, 5], [1, 2, 4, 5])
        stiffness[np.ix_([0, 3], [0, 3])] = ea / length * np.array([[1, -1], [-1, 1]])
        stiffness[across] = ei / length**3 * scale * [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
        geometric[across] = scale / (30 * length) * [[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]
        yield np.kron(np.eye(2), [[c, s, 0], [-s, c, 0], [0, 0, 1]]), stiffness, geometric


class Frame:
    def __init__(self, model):
        self.statics = statics = reference.statics(model)
        kept = np.append(True, np.abs(np.diff(statics.z)) > 1e-9 * model.arch.span)
        self.z = z = statics.z[kept]
        area, inertia = reference.gross(model.section, model.arch.span, (z[1:] + z[:-1]).real / 2)
        self.elements = list(element_matrices(z, model.section.modulus * area, model.section.modulus * inertia))
        self.dofs = 3 * np.arange(len(z) - 1)[:, None] + np.arange(6)
        pins = reference.PINS[model.arch.supports]
        if "c" in pins:
            self.dofs[np.argmin(np.abs(z - statics.z[statics.pins[pins.index("c")]])), 2] = 3 * len(z)
        held = [0, 1, 3 * len(z) - 3, 3 * len(z) - 2] + [2] * ("l" not in pins) + [3 * len(z) - 1] * ("r" not in pins)
        self.free = np.setdiff1d(self.dofs, np.delete(held, 2) if model.arch.supports == "roller" else held)
        # The jumps of the free forces between sections are the loads, which the two nodes of an element share.
        force = ((statics.axial - 1j * statics.shear) * statics.tangent[:, None])[:, 3:]
        couple = statics.moment[:, 3:] + (np.conj(statics.z)[:, None] * force).imag
        self.loads = np.zeros((3 * len(z) + 1, 2))
        node = np.cumsum(kept) - 1
        for k, (load, moment) in enumerate(zip(-np.diff(force, axis=0), -np.diff(couple, axis=0), strict=True)):
            chord = statics.z[k + 1] - statics.z[k]
            lever = (moment - (np.conj(statics.z[k] + chord / 2) * load).imag) * (
                1j / np.conj(chord) if kept[k + 1] else 0
            )
            for at, share in ((node[k], load / 2 - lever), (node[k + 1], load / 2 + lever)):
                self.loads[3 * at : 3 * at + 2] += [share.real, share.imag]

    def assemble(self, local_matrices):
        matrix = np.zeros((len(self.loads),) * 2)
        for dofs, (turn, _, _), local in zip(self.dofs, self.elements, local_matrices, strict=True):
            matrix[np.ix_(dofs, dofs)] += turn.T @ local @ turn
        return matrix[np.ix_(self.free, self.free)]

    @property
    def stiffness(self):
        return self.assemble(stiffness for _, stiffness, _ in self.elements)

    def forces(self, dead, live):
        """The sagging moment at each node, and the tension in each element."""
        moved = np.zeros(len(self.loads))
        moved[self.free] = np.linalg.solve(self.stiffness, self.loads[self.free] @ [dead, live])
        ends = np.array(
            [
                stiffness @ turn @ moved[dofs]
                for dofs, (turn, stiffness, _) in zip(self.dofs, self.elements, strict=True)
            ]
        )
        return np.append(-ends[:, 2], ends[-1, 5]), ends[:, 3]


def dense_multiplier(model, fixed=(0, 0), scaled=(1, 1)):
    frame = Frame(model)

    def geometric(factors):
        return frame.assemble(
            n * element[2] for n, element in zip(frame.forces(*factors)[1], frame.elements, strict=True)
        )

    return 1 / scipy.linalg.eigh(-geometric(scaled), frame.stiffness + geometric(fixed), eigvals_only=True)[-1]
