"""The systems of units, and units as people write them in a table's header."""

import re
from typing import NamedTuple


class Units(NamedTuple):
    megapascal: float  # in one unit of stress
    metre: float  # in one unit of length


class Dimension(NamedTuple):
    """Powers of force and of length; or a unit that is the same in every system."""

    force: int = 0
    length: int = 0
    other: str = ""

    def label(self, units: str) -> str:
        """Such as `kN/m²`; empty for a pure number."""
        force, length = units.split("-")
        powered = length + {2: "²", 3: "³", 4: "⁴"}.get(abs(self.length), "") if self.length else ""
        if self.force < 0:
            return f"{powered or 1}/{force}"
        if self.length < 0:
            return f"{force if self.force else 1}/{powered}"
        return self.other or "·".join(filter(None, (force * self.force, powered)))


UNITS = {"kN-m": Units(1e-3, 1.0), "N-mm": Units(1.0, 1e-3), "t-m": Units(9.80665e-3, 1.0)}
NUMBER, FORCE, MOMENT = Dimension(), Dimension(force=1), Dimension(force=1, length=1)
LENGTH, AREA, VOLUME, INERTIA, CURVATURE = (Dimension(length=power) for power in (1, 2, 3, 4, -1))
LINE_LOAD, STRESS, UNIT_WEIGHT = (Dimension(force=1, length=power) for power in (-1, -2, -3))
DEGREES, KELVIN, PER_KELVIN, YEARS, PER_YEAR = (Dimension(other=name) for name in ("°", "K", "1/K", "years", "1/year"))

_POUND = 4.4482216152605
_NEWTONS = {"n": 1.0, "dan": 10.0, "kn": 1e3, "mn": 1e6, "t": 9806.65, "tf": 9806.65, "kgf": 9.80665, "kg": 9.80665}
_NEWTONS |= {"lb": _POUND, "lbf": _POUND, "kip": 1e3 * _POUND}
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "dm": 100.0, "m": 1e3, "km": 1e6, "in": 25.4, "ft": 304.8, "yd": 914.4}
_MILLIMETRES |= {"usin": 1e5 / 3937, "usft": 12e5 / 3937, "usyd": 36e5 / 3937}  # of the US survey
_WORDS = {
    "millimet(re|er)s?": "mm",
    "centimet(re|er)s?": "cm",
    "met(re|er)s?": "m",
    'inch(es)?|^ins$|["″]': "in",
    "f(oo|ee)t|['′]": "ft",
    "yards?|yds": "yd",
    "^(us)?survey": "us",
    "^ftus$": "usft",
    "kips": "kip",
    "^pa$": "n/m2",
    "^kpa$": "kn/m2",
    "^mpa$": "n/mm2",
    "^gpa$": "kn/mm2",
    "^psi$": "lb/in2",
    "^ksi$": "kip/in2",
}
_FORCE, _LENGTH = ("|".join(sorted(names, key=len, reverse=True)) for names in (_NEWTONS, _MILLIMETRES))
_UNIT = re.compile(rf"({_FORCE})?(?:(/)?({_LENGTH})([234])?)?")


def parse_unit(text: str) -> tuple[Dimension, float] | None:
    """A unit such as `cm2`, `kN/m` or `kNm`, as its dimension and its size in N and mm. None if it is not known."""
    plain = re.sub(r"[\s^·*._]|-(?!\d)", "", text.lower().translate(str.maketrans("²³⁴", "234")))
    for word, symbol in _WORDS.items():
        plain = re.sub(word, symbol, plain)
    if not plain or not (found := _UNIT.fullmatch(plain)):
        return None
    force, per, length, power = found.groups()
    exponent = (-1 if per else 1) * int(power or 1) if length else 0
    return Dimension(int(bool(force)), exponent), _NEWTONS.get(force, 1.0) * _MILLIMETRES.get(length, 1.0) ** exponent


def length_of(text: str) -> float | None:
    """The millimetres in a unit of length. None for any other text."""
    dimension, size = parse_unit(text) or (None, None)
    return size if dimension == LENGTH else None


def size_in(units: str, dimension: Dimension) -> float:
    """The size, in N and mm, of a system's unit of this dimension."""
    force, length = units.lower().split("-")
    return float(_NEWTONS[force] ** dimension.force * _MILLIMETRES[length] ** dimension.length)
