"""How `init` means to read one table: the keys that it will write under `table`, and what else it learnt."""

from dataclasses import dataclass, field

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.guess.tables.comparison import LabComparison
from pytest_rfmpe.guess.tables.printed_sums import PrintedSum
from pytest_rfmpe.tables.grid import Area
from pytest_rfmpe.tables.options import Blank, ColumnMeaning, RowFilter, TableOptions


@dataclass
class SideFacts:
    """What a table says outside the columns that are read, such as a gain in a row of its own."""

    gain_dbi: float | None = None
    tolerance_db: float | None = None
    distance_cm: float | None = None
    spans: list[Span] = field(default_factory=list)
    # Texts that may name the band of rows that have none, the likeliest first.
    band_hints: list[str] = field(default_factory=list)

    def add(self, other: "SideFacts") -> None:
        """Take in other facts. Of two figures, the stricter is kept."""
        for key, stricter in (("gain_dbi", max), ("tolerance_db", max), ("distance_cm", min)):
            known = [value for value in (getattr(self, key), getattr(other, key)) if value is not None]
            setattr(self, key, stricter(known, default=None))
        self.spans += other.spans
        self.band_hints += other.band_hints


@dataclass
class TablePlan:
    """A guess at one `table` key, which is filled in step by step. Columns are known by their names."""

    format: str | None = None
    sheet: str | None = None
    area: Area | None = None
    transpose: bool = False
    columns: dict[str, str] = field(default_factory=dict)
    # Each column of powers, with its keys under `powers`. They are written out only if `lists_powers`.
    powers: dict[str, dict[str, str]] = field(default_factory=dict)
    lists_powers: bool = False
    units: dict[str, str] = field(default_factory=dict)
    # Each ignored column, with the reason.
    ignore: dict[str, str] = field(default_factory=dict)
    where: dict[str, RowFilter] = field(default_factory=dict)
    blank: Blank | None = None
    per_chain: bool | None = None
    facts: SideFacts = field(default_factory=SideFacts)
    # The roles that its columns have, by their headings or by `columns`.
    roles: frozenset[str] = frozenset()
    # Whether anything but the size of its numbers says that they are powers.
    is_sure: bool = True
    # By line, the highest figure, which the gate must then be seen to read.
    expected_dbm: dict[int, float] = field(default_factory=dict)
    # By line, each power in dBm for which the table prints a result, with ours beside it.
    comparisons: dict[int, list[tuple[float, LabComparison]]] = field(default_factory=dict)
    sums: list[PrintedSum] = field(default_factory=list)

    @property
    def lacks_band(self) -> bool:
        """Return whether no column gives its rows a band or a frequency."""
        given = self.roles.union(*self.powers.values())
        return given.isdisjoint({"band", "frequency"})

    def list_powers(self) -> None:
        """Name the columns of powers under `powers`, and no longer under `columns`."""
        self.lists_powers = True
        self.columns = {role: name for role, name in self.columns.items() if name not in self.powers}

    @property
    def options(self) -> TableOptions:
        """Return the plan as the gate's reader takes it."""
        meanings = {name: ColumnMeaning(*map(keys.get, ColumnMeaning._fields)) for name, keys in self.powers.items()}
        return TableOptions(
            self.columns, list(self.ignore), meanings if self.lists_powers else {}, self.units,
            list(self.where.values()), self.area, self.transpose, self.blank,
        )  # fmt: skip
