"""How `init` means to read one table."""

from dataclasses import dataclass, field

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.tables.grid import Area
from pytest_rfmpe.tables.options import Blank, ColumnMeaning, RowFilter, TableOptions


@dataclass
class Facts:
    """What a table tells outside the columns that are read."""

    gain_dbi: float | None = None
    tolerance_db: float | None = None
    distance_cm: float | None = None
    spans: list[Span] = field(default_factory=list)
    # Texts that may name the band of rows that have none, the likeliest first.
    about: list[str] = field(default_factory=list)

    def add(self, other: "Facts") -> None:
        """Of two figures, the stricter is kept."""
        for key, choose in (("gain_dbi", max), ("tolerance_db", max), ("distance_cm", min)):
            known = [value for value in (getattr(self, key), getattr(other, key)) if value is not None]
            setattr(self, key, choose(known, default=None))
        self.spans += other.spans
        self.about += other.about


@dataclass
class Plan:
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
    facts: Facts = field(default_factory=Facts)
    # The roles that its columns have, by their headings or by `columns`.
    roles: frozenset[str] = frozenset()
    # Whether anything but the size of its numbers says that they are powers.
    is_sure: bool = True
    # By line, the highest figure that must be among those read.
    expected_dbm: dict[int, float] = field(default_factory=dict)

    @property
    def lacks_band(self) -> bool:
        return not self.roles & {"band", "frequency"} and not any(
            keys.keys() & {"band", "frequency"} for keys in self.powers.values()
        )

    def list_powers(self) -> None:
        self.lists_powers = True
        self.columns = {role: name for role, name in self.columns.items() if name not in self.powers}

    @property
    def options(self) -> TableOptions:
        meanings = {name: ColumnMeaning(*map(keys.get, ColumnMeaning._fields)) for name, keys in self.powers.items()}
        return TableOptions(
            self.columns, list(self.ignore), meanings if self.lists_powers else {}, self.units,
            list(self.where.values()), self.area, self.transpose, self.blank,
        )  # fmt: skip
