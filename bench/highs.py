"""highspy at its best on these programs, and the same iteration as ours in plain NumPy."""

import highspy
import numpy as np


def program(rows, lower, upper):
    """Maximise the last of four unknowns. Rows and columns are scaled here, outside the timing."""
    size = np.abs(rows).max(axis=0) / np.abs(np.where(np.isfinite(upper), upper, lower)).max()
    lp, weight = highspy.HighsLp(), np.abs(rows / size).max(axis=1)
    lp.num_col_, lp.num_row_ = 4, len(rows)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = [0, 0, 0, -1], [-np.inf] * 4, [np.inf] * 4
    lp.row_lower_, lp.row_upper_ = lower / weight, upper / weight
    matrix = lp.a_matrix_
    matrix.start_, matrix.index_ = np.arange(5) * len(rows), np.tile(np.arange(len(rows)), 4)
    matrix.value_ = (rows / size / weight[:, None]).T.ravel()
    return lp, size[3]


class Solver:
    def __init__(self, warm):
        self.highs, self.warm, self.basis = highspy.Highs(), warm, None
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1), ("solver", "simplex")):
            self.highs.setOptionValue(option, value)

    def __call__(self, lp, size):
        self.highs.passModel(lp)
        if self.basis:
            self.highs.setBasis(self.basis)
        self.highs.run()
        self.basis = self.highs.getBasis() if self.warm else None
        return -self.highs.getObjectiveValue() / size


def runners(programs):
    """Cold, and warm from the previous variant's basis."""
    return [
        (lambda solve=solve: [solve(*lp) for lp in programs], len(programs)) for solve in (Solver(False), Solver(True))
    ]


def precise_values(programs):
    """For checking only: the default tolerances, which the timing uses, can cost more than a millionth."""
    solve = Solver(False)
    for option in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
        solve.highs.setOptionValue(option, 1e-10)
    return [solve(*lp) for lp in programs]


def four_hinge_iteration(rows, lower, upper):
    middle, half = (upper + lower) / 2, (upper - lower) / 2
    basis = np.array([0, len(rows) // 6, len(rows) // 3, len(rows) - 1])
    signs = np.where(np.linalg.inv(rows[basis])[3] < 0, -1.0, 1.0)
    while True:
        inverse = np.linalg.inv(signs[:, None] * rows[basis])
        unknowns = inverse @ (half[basis] + signs * middle[basis])
        ratios = (rows @ unknowns - middle) / half
        worst = np.argmax(np.abs(ratios))
        if abs(ratios[worst]) < 1 + 1e-11:
            return unknowns[3]
        pivots = np.sign(ratios[worst]) * rows[worst] @ inverse
        leaving = np.argmin(np.where(pivots > 1e-11, inverse[3] / np.maximum(pivots, 1e-11), np.inf))
        basis[leaving], signs[leaving] = worst, np.sign(ratios[worst])
