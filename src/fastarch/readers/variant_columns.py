"""What each column of a table of variants is: a parameter, in some unit, or a label."""

import difflib
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..batch.flat import Flat
from ..batch.requirements import MEETS
from ..errors import InputError, suggest
from ..model.arch import Arch
from ..model.fields import plain_name
from ..model.sections import SECTIONS
from ..model.units import DEGREES, KELVIN, NUMBER, PER_KELVIN, PER_YEAR, YEARS, Dimension, parse_unit, size_in
from ..solving.model import Model
from .headings import stem_and_unit

FILLED = "filled_from_model"  # the result column that names a row's empty cells
NAMING_WORDS = ("name", "label", "id", "case", "variant")
_LABEL_WORDS = {*NAMING_WORDS, "note", "notes", "comment"}
# Columns such as "Ring" and "Road class" were labels before these parameters came, and stay so.
_NEWER = re.compile(
    r"rings|ring_friction|(road|surfacing|backing|mortar_loss|support)(_\w+)?|(friction|compressive_strength)_(?!angle)\w+"
    r"|target|shrinkage|(weight|fill|lane|temperature)_factor|vehicle_(impact|lift_off|omit_relieving|braking|sleepers)"
)
_OTHER_KEYS = {key for table in (Arch, *SECTIONS) for key in table.model_fields if not _NEWER.fullmatch(key)} | {
    "units"
}
_COUNT = re.compile(r"^(no\.?|nr\.?|num|number)_(of_)?")
_OTHER_UNITS = {  # with the factor to the model's
    NUMBER: {"[-–1]?": 1.0},
    DEGREES: {"°|deg(rees?)?": 1.0, "rad(ians?)?": 180.0 / math.pi},
    KELVIN: {"k|(°|deg) ?c": 1.0},
    PER_KELVIN: {"1?/(k|°c)": 1.0},
    YEARS: {"a|y|yrs?|years?": 1.0, "d|days?": 1.0 / 365.25},
    PER_YEAR: {"1?/(a|y|yr|year)": 1.0},
}


class Parameter(NamedTuple):
    position: int
    unit: str  # as the header gives it
    per_unit: float  # how many of those make one of the model's


class Roles(NamedTuple):
    parameters: dict[str, Parameter]
    labels: dict[str, int]


def _resembled(name: str, parameters: Sequence[str]) -> str | None:
    """The parameter that a header is probably meant to be: misspelt, or with its words swapped or added to."""
    words = re.findall(r"[^\W_]+", name)
    if _LABEL_WORDS.intersection(words):
        return None
    for parameter in sorted(parameters, key=len, reverse=True):
        own = parameter.split("_")
        if sorted("".join(words)) == sorted("".join(own)):
            return parameter
    nearest = difflib.get_close_matches(name, parameters, n=1, cutoff=0.75)
    extended = [parameter for parameter in parameters if set(parameter.split("_")) <= set(words)]
    return nearest[0] if nearest else max(extended, key=len, default=None)


def _parameter_in(header: str, known: Sequence[str]) -> tuple[str, str] | None:
    """With its unit. `No. of spans` is `spans`."""
    name = plain_name(header)
    if name in known:
        return name, ""
    stem, unit = stem_and_unit(header)
    if _LABEL_WORDS.intersection(unit.lower().split()):
        return None
    if stem in known:
        return stem, unit
    return (counted, "") if (counted := _COUNT.sub("", name)) in known and counted.endswith("s") else None


def _per_unit(header: str, unit: str, wanted: Dimension, units: str) -> float:
    if not unit:
        return 1.0
    dimension, size = parse_unit(unit) or (None, 1.0)
    if dimension == wanted:
        return size_in(units, wanted) / size
    for pattern, factor in _OTHER_UNITS.get(wanted, {}).items():
        if re.fullmatch(pattern, unit.lower()):
            return 1.0 / factor
    mend = f"give one such as {wanted.label(units)}" if wanted.label(units) else "it has none, so remove it"
    raise InputError(f"the column {header!r}: {unit!r} is no unit that is known for it; {mend}")


def _label_name(header: str, position: int, model: Model) -> str:
    """Its own, unless a result column could have it."""
    name = header or f"column_{position + 1}"
    prefixes = tuple(f"{run}_" for run in model.analysis.run)
    taken = ("variant", FILLED, *[MEETS] * bool(model.analysis.require))
    return f"label_{name}" if name.lower() in taken or name.lower().startswith(prefixes) else name


def roles_of(headers: Sequence[str], model: Model, flat: Flat) -> Roles:
    roles, older = Roles({}, {}), [name for name in flat.names if not _NEWER.fullmatch(name)]
    tables = {"": (model.section, model.fill, model.loads, model.analysis), "vehicle_": (model.loads.vehicle,)}
    stated = {
        prefix + key for prefix, own in tables.items() for table in own if table for key in table.model_fields_set
    }
    for k, header in enumerate(headers):
        known = [name for name in flat.names if name in older or name in stated or header.split()[:1] == [name]]
        label, (name, unit) = _label_name(header, k, model), _parameter_in(header, known) or (plain_name(header), "")
        if name in roles.parameters or label.lower() in map(str.lower, roles.labels):
            raise InputError(f"the column {header!r} is there twice; remove one")
        if name in known:
            per_unit = _per_unit(header, unit, flat.parameters[name].dimension, model.units)
            roles.parameters[name] = Parameter(k, unit, per_unit)
        elif name in _OTHER_KEYS:
            raise InputError(f"the column {header!r} is no parameter of this model; remove it, or head it label_{name}")
        elif meant := _resembled(plain_name(label), older):
            raise InputError(
                f"the column {header!r} is not a parameter; did you mean {meant!r}? If not, head it label_{name}"
            )
        else:
            roles.labels[label] = k
    if not roles.parameters:
        first = headers[0] if headers else ""
        raise InputError(
            f"no column is headed with a parameter; for {first!r}, {suggest(plain_name(first), flat.names)}"
        )
    return roles


def header_score(row: Sequence[Any], known: Sequence[str]) -> float:
    """A title may name a parameter, but a header names more of them, or has more cells."""
    names = [cell for cell in row if isinstance(cell, str) and cell.strip()]
    others = [name for name in names if not _parameter_in(name, known)]
    merit = len(names) - len(others) + 0.01 * sum(bool(_resembled(plain_name(name), known)) for name in others[:64])
    return merit and merit + 1e-4 * len(names)


def described(roles: Roles, flat: Flat, units: str) -> str:
    def parameter(name: str, own: Parameter) -> str:
        return (
            name
            if own.per_unit == 1.0
            else f"{name} (from {own.unit} to {flat.parameters[name].dimension.label(units)})"
        )

    def label(name: str) -> str:
        meant = _resembled(stem_and_unit(name)[0], flat.names)
        return f"{name!r} (did you mean {meant}?)" if meant else repr(name)

    parameters = ", ".join(parameter(*item) for item in roles.parameters.items())
    labels = f" Labels, which change no result: {', '.join(map(label, roles.labels))}." if roles.labels else ""
    return f"Parameters: {parameters}.{labels}"
