"""What NXP's commands mean, whether they come from a `.conf` or a `.bin` file."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.tables.format_api import TableFile

# The resource units (RUs) of Wi-Fi 6, in the order of a channel's values. An RU is named by its tones of 78.125 kHz.
RU_WIDTHS_MHZ = {"ru26": 2, "ru52": 4, "ru106": 8, "ru242": 20, "ru484": 40, "ru996": 80}
# One command sets a limit for each modulation group, and the other for each size of RU.
GROUP_COMMAND, RU_COMMAND = 0x00FB, 0x026D
CHANNEL_TYPES = {GROUP_COMMAND: 0x0189, RU_COMMAND: 0x0244}
_RU_SUB_ID = 0x0117
_SET_ACTION = 1


class LocatedNumber(NamedTuple):
    """A number, with the line and the columns of its text."""

    value: int
    line: int
    start: int
    end: int


class ChannelEntry(NamedTuple):
    """What a command lists for one channel: where the channel lies, and the values that hold its limits."""

    start_mhz: int
    width_mhz: int
    number: int
    values: Sequence[LocatedNumber]
    line: int

    @property
    def frequency_mhz(self) -> int:
        """Return the channel's centre frequency."""
        if self.number == 14:
            return 2484
        # Files give all of Japan's channels from 4.9 to 5.1 GHz one start, be it 4000 or 5000.
        if self.start_mhz in (4000, 5000):
            return (4000 if 182 <= self.number <= 196 else 5000) + 5 * self.number
        return self.start_mhz + 5 * self.number


class PowerLimit(NamedTuple):
    """The power in dBm that one mode may have on one channel."""

    mode: str
    frequency_mhz: int
    width_mhz: int
    power: LocatedNumber


def refuse_unless_applied(
    table: TableFile, command: LocatedNumber, action: LocatedNumber, sub_id: LocatedNumber | None
) -> None:
    """Raise an error unless the module would apply the limits that a block lists.

    A module that ignores the block has no limits at all on those channels.
    """
    if command.value not in CHANNEL_TYPES:
        message = f"the command {command.value:#06x} does not set the limits that this block lists"
        raise table.error(command.line, f"{message}; write 0x00fb, or 0x026d for RU limits")
    if action.value != _SET_ACTION:
        message = f"this block's limits are never applied, since its action is {action.value}"
        raise table.error(action.line, f"{message}; write 1, which sets them")
    if command.value == RU_COMMAND and (not sub_id or sub_id.value != _RU_SUB_ID):
        message = "this block's limits are never applied, since its sub-id is not that of RU limits"
        raise table.error((sub_id or command).line, f"{message}; write 0x117")


def refuse_other_type(table: TableFile, command: int, entry_type: LocatedNumber) -> None:
    """Raise an error unless a channel's entry has the type that its command expects."""
    if entry_type.value != CHANNEL_TYPES[command]:
        message = f"the type {entry_type.value:#06x} is not that of a channel's limits"
        raise table.error(entry_type.line, f"{message}; write {CHANNEL_TYPES[command]:#06x}")


def channel_limits(table: TableFile, command: int, channel: ChannelEntry) -> Iterator[PowerLimit]:
    """Yield a limit for each modulation group or RU of a channel, even the unused ones, whose power is 0."""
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
        yield PowerLimit(mode, channel.frequency_mhz, channel.width_mhz, power)


def limits_in_use(table: TableFile, limits: Iterable[PowerLimit]) -> Iterator[PowerLimit]:
    """Yield the limits whose power is not 0, which marks an unused slot.

    A 0 after a limit for the same mode and channel might take that limit away, so it raises an error.
    """
    line_by_slot: dict[tuple[str, int, int], int] = {}
    for limit in limits:
        slot = (limit.mode, limit.frequency_mhz, limit.width_mhz)
        if limit.power.value:
            line_by_slot[slot] = limit.power.line
            yield limit
        elif line := line_by_slot.get(slot):
            message = f"this 0 may undo the limit of {limit.mode} at {limit.frequency_mhz} MHz on line {line}"
            raise table.error(limit.power.line, f"{message}; list each channel once")
