"""What some rows found. Each part carries its own tally, and tallies add."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..batch.columns import Columns, Labels, row_at
from ..batch.notices import warning, warnings_in

MOST_NAMED = 10  # of the rows that fail under their dead load


@dataclass
class Tally:
    """For one analysis. `weakest` and `strongest` hold `variant`, `multiplier`, `load_case` and the parameters."""

    statuses: dict[str, int] = field(default_factory=dict)
    weakest: dict[str, Any] | None = None
    strongest: dict[str, Any] | None = None
    below_one: int = 0  # variants with a multiplier under 1, or that fail under their dead load
    notices: dict[str, int] = field(default_factory=dict)  # with the count of variants that each is about
    # Of a table of variants. They are read from a part's rows, and are not in its footer.
    fallen: list[int] = field(default_factory=list)  # the first variants that fail under their dead load
    names: dict[int, str] = field(default_factory=dict)  # the labels of the variants that it holds

    def held(self) -> list[int]:
        return [*self.fallen, *(row["variant"] for row in (self.weakest, self.strongest) if row)]

    def footer(self) -> dict[str, Any]:
        kept = {key: value for key, value in vars(self).items() if key not in ("fallen", "names")}
        return kept | {"warnings": warnings_in(self.notices)}

    @classmethod
    def from_footer(cls, footer: dict[str, Any]) -> "Tally":
        tally = cls(**{key: value for key, value in footer.items() if key != "warnings"})
        warned = footer.get("warnings", ())
        tally.notices = {warning("", text) if text in warned else text: n for text, n in tally.notices.items()}
        return tally

    def __add__(self, other: "Tally") -> "Tally":
        def first(rows: tuple[Any, Any], sense: float) -> Any:
            return min(filter(None, rows), key=lambda row: (sense * row["multiplier"], row["variant"]), default=None)

        total = Tally(
            dict(sorted((Counter(self.statuses) + Counter(other.statuses)).items())),
            first((self.weakest, other.weakest), 1.0),
            first((self.strongest, other.strongest), -1.0),
            self.below_one + other.below_one,
            dict(Counter(self.notices) + Counter(other.notices)),
            sorted(self.fallen + other.fallen)[:MOST_NAMED],
        )
        names = self.names | other.names
        total.names = {variant: names[variant] for variant in total.held() if variant in names}
        return total


def tally_of(columns: Columns, analysis: str, parameters: list[str], notices: dict[str, int]) -> Tally:
    status, multiplier = columns[f"{analysis}_status"], columns.get(f"{analysis}_multiplier")
    assert isinstance(status, Labels)
    counts = {name: int(np.count_nonzero(status.codes == code)) for code, name in enumerate(status.names)}
    tally = Tally({name: count for name, count in counts.items() if count}, notices=notices)
    if isinstance(multiplier, np.ndarray):
        tally.below_one = int(np.count_nonzero(multiplier < 1.0)) + counts["fails_under_dead_load"]
        if counts["ok"]:
            shown = {"multiplier": multiplier} | {name: columns[name] for name in ("variant", *parameters)}
            if f"{analysis}_load_case" in columns:
                shown["load_case"] = columns[f"{analysis}_load_case"]
            tally.weakest, tally.strongest = (
                row_at(shown, int(np.argmax(multiplier == extreme.reduce(multiplier))))
                for extreme in (np.fmin, np.fmax)
            )
    return tally
