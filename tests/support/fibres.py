"""A reinforced-concrete section as a sum of thin fibres; no code is shared with the product."""

import numpy as np

MEGAPASCAL = {"N-mm": 1, "kN-m": 1e-3, "t-m": 9.80665e-3}


class Fibres:
    """Heights count from the bottom face. Strains and forces are positive in tension."""

    def __init__(self, section, units, depth=None, bottom=None, count=4000):
        self.section, self.depth = section, depth or section.depth
        h, slab, fck = self.depth, section.slab or 0, section.fck * MEGAPASCAL[units]
        edges = np.unique([*np.linspace(0, h, count), h - slab, slab])
        self.y = (edges[1:] + edges[:-1]) / 2
        flange = (self.y > h - slab) | ((self.y < slab) & (section.profile == "box"))
        self.area = np.diff(edges) * np.where(flange, section.width, section.web or section.width)
        self.centroid = self.area @ self.y / self.area.sum()
        bars = [
            (section.cover, section.steel_area if bottom is None else bottom),
            (h - section.cover, section.steel_area_top),
        ]
        self.bars = np.array([*bars, *((h - layer.depth, layer.area) for layer in section.layers)]).T
        self.peak, self.crush, self.power = 2e-3, 3.5e-3, 2
        if fck > 50:
            self.peak, self.crush = (2 + 0.085 * (fck - 50) ** 0.53) / 1e3, (2.6 + 35 * (0.9 - fck / 100) ** 4) / 1e3
            self.power = 1.4 + 23.4 * (0.9 - fck / 100) ** 4
        self.fcd, self.fyd = section.alpha_cc * section.fck / section.gamma_c, section.fyk / section.gamma_s
        self.yields = self.fyd * MEGAPASCAL[units] / 2e5

    def forces(self, bottom, top):
        """N and M for arrays of strains at the two faces."""

        def strain(y):
            return np.c_[bottom] + np.c_[top - bottom] * y / self.depth

        concrete = -self.fcd * (1 - (1 - np.clip(-strain(self.y) / self.peak, 0, 1)) ** self.power) * self.area
        at_bars, section = strain(self.bars[0]), self.section
        law = [0, self.yields, section.steel_strain_limit], [0, self.fyd, section.hardening * self.fyd]
        steel = np.sign(at_bars) * np.interp(np.abs(at_bars), *law) * self.bars[1]
        return concrete.sum(1) + steel.sum(1), concrete @ (self.centroid - self.y) + steel @ (
            self.centroid - self.bars[0]
        )

    def ultimate(self, angle):
        """The strains in a direction (cos: uniform, sin: sagging), scaled until the first limit is met."""
        bottom, top = np.cos(angle) + np.sin(angle), np.cos(angle) - np.sin(angle)
        near, far = np.minimum(bottom, top), np.maximum(bottom, top)
        pivot = near + (far - near) * (1 - self.peak / self.crush)
        used = [-near / self.crush, -pivot / self.peak]
        used += [
            (bottom + (top - bottom) * y / self.depth) / self.section.steel_strain_limit
            for y, area in self.bars.T
            if area
        ]
        return np.array([bottom, top]) / np.max(used, axis=0)
