"""What the commands of either form mean."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.tables.reader import TableFile

# In the order of a channel's values. Each tone is 78.125 kHz.
RU_WIDTHS_MHZ = {"ru26": 2, "ru52": 4, "ru106": 8, "ru242": 20, "ru484": 40, "ru996": 80}
GROUP_COMMAND, RU_COMMAND = 0x00FB, 0x026D
CHANNEL_TYPES = {GROUP_COMMAND: 0x0189, RU_COMMAND: 0x0244}
_RU_SUB_ID = 0x0117
_SET = 1


class Number(NamedTuple):
    """A number, and the columns of its text."""

    value: int
    line: int
    start: int
    end: int


class Channel(NamedTuple):
    start_mhz: int
    width_mhz: int
    number: int
    values: Sequence[Number]
    line: int

    @property
    def frequency_mhz(self) -> int:
        if self.number == 14:
            return 2484
        # Files give all of Japan's channels from 4.9 to 5.1 GHz one start, be it 4000 or 5000.
        if self.start_mhz in (4000, 5000):
            return (4000 if 182 <= self.number <= 196 else 5000) + 5 * self.number
        return self.start_mhz + 5 * self.number


class Limit(NamedTuple):
    mode: str
    frequency_mhz: int
    width_mhz: int
    power: Number


def refuse_unless_applied(table: TableFile, command: Number, action: Number, sub_id: Number | None) -> None:
    """For a block that lists channels. If the module would not take them, it would have no limits at all."""
    if command.value not in CHANNEL_TYPES:
        message = f"the command {command.value:#06x} does not set the limits that this block lists"
        raise table.error(command.line, f"{message}; write 0x00fb, or 0x026d for RU limits")
    if action.value != _SET:
        message = f"this block's limits are never applied, since its action is {action.value}"
        raise table.error(action.line, f"{message}; write 1, which sets them")
    if command.value == RU_COMMAND and (not sub_id or sub_id.value != _RU_SUB_ID):
        message = "this block's limits are never applied, since its sub-id is not that of RU limits"
        raise table.error((sub_id or command).line, f"{message}; write 0x117")


def refuse_other_type(table: TableFile, command: int, found: Number) -> None:
    if found.value != CHANNEL_TYPES[command]:
        message = f"the type {found.value:#06x} is not that of a channel's limits"
        raise table.error(found.line, f"{message}; write {CHANNEL_TYPES[command]:#06x}")


def of_channel(table: TableFile, command: int, channel: Channel) -> Iterator[Limit]:
    values = channel.values
    if command == RU_COMMAND:
        if len(values) != len(RU_WIDTHS_MHZ):
            message = f"this channel has {len(values)} values; write six, for RU 26, 52, 106, 242, 484 and 996"
            raise table.error(channel.line, message)
        slots = zip(RU_WIDTHS_MHZ, values, strict=True)
    elif len(values) % 2:
        raise table.error(channel.line, "TLVPwr has an odd count of numbers; write a group and a power for each slot")
    else:
        slots = zip((f"group-{group.value}" for group in values[::2]), values[1::2], strict=True)
    for mode, power in slots:
        if not -128 <= power.value <= 127:
            raise table.error(power.line, f"the power {power.value} does not fit a signed byte; write it in whole dBm")
        yield Limit(mode, channel.frequency_mhz, channel.width_mhz, power)


def in_use(table: TableFile, limits: Iterable[Limit]) -> Iterator[Limit]:
    """A power of 0 marks an unused slot. After a limit in the same slot, it would take that limit away."""
    lines: dict[tuple[str, int, int], int] = {}
    for limit in limits:
        if limit.power.value:
            lines[limit[:3]] = limit.power.line
            yield limit
        elif line := lines.get(limit[:3]):
            message = f"this 0 may undo the limit of {limit.mode} at {limit.frequency_mhz} MHz on line {line}"
            raise table.error(limit.power.line, f"{message}; list each channel once")
