"""The `.conf` form: blocks of fields such as `TLVChanNum:1=6`, where the 1 is a size in bytes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pytest_rfmpe.core.text import quote
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats.nxp import commands
from pytest_rfmpe.tables.formats.nxp.commands import GROUP_COMMAND, RU_COMMAND, ChannelEntry, LocatedNumber, PowerLimit

_FIELD = re.compile(
    r"\s*+(?:\w++\.)?(?P<name>CmdCode|Action|SubID|TlvType|TLV(?:StartFreq|ChanWidth|ChanNum|Pwr))"
    r"\s*+(?::\s*+(?P<size>[0-9]{1,5})\s*+)?=\s*+(?P<value>.*)",
    re.IGNORECASE,
)
_DAMAGED_FIELD = re.compile(r"TLV\s*+(?:Pwr|StartFreq|ChanNum)|[0-9],\s*+[0-9]", re.IGNORECASE)
_NUMBER = re.compile(r"0[xX][0-9a-fA-F]{1,4}|-?[0-9]{1,5}")


@dataclass
class _CommandBlock:
    """The fields of one outermost `name={ ... }` block, which is one command to the module."""

    line: int
    # Its CmdCode, Action and SubID, by their names in lower case.
    head: dict[str, LocatedNumber] = field(default_factory=dict)
    types: list[LocatedNumber] = field(default_factory=list)
    channels: list[ChannelEntry] = field(default_factory=list)
    is_closed: bool = False


def _number(table: TableFile, line: int, start: int, text: str) -> LocatedNumber:
    """Parse a decimal or hex number, whose text begins at the column `start`."""
    if not _NUMBER.fullmatch(digits := text.strip()):
        raise table.error(line, f"{quote(digits)} is not a whole number; write it in decimal or hex")
    start += text.index(digits)
    return LocatedNumber(int(digits, 16 if "x" in digits.lower() else 10), line, start, start + len(digits))


def _quoted_numbers(table: TableFile, line: int, match: re.Match[str]) -> list[LocatedNumber]:
    """Parse the list of a TLVPwr field, such as `'0,17,1,15'`."""
    text = match["value"]
    if len(text) < 2 or text[0] not in "'\"" or text[-1] != text[0]:
        raise table.error(line, "the quote around TLVPwr is not opened and closed; put the list in ' on this line")
    values, start = [], match.start("value") + 1
    for part in text[1:-1].split(","):
        values.append(_number(table, line, start, part))
        start += len(part) + 1
    return values


def _highest_power(values: Sequence[LocatedNumber]) -> int:
    """Return the highest power in a list of groups and powers, or 0 if it has none."""
    return max((power.value for power in values[1::2]), default=0)


def _channel(table: TableFile, line: int, match: re.Match[str], fields: dict[str, LocatedNumber]) -> ChannelEntry:
    """Return the channel that a TLVPwr field completes, given the fields above it."""
    values = _quoted_numbers(table, line, match)
    if not {"tlvstartfreq", "tlvchannum"} <= fields.keys():
        raise table.error(line, "TLVPwr has no channel; put TLVStartFreq and TLVChanNum above it")
    # NXP's converter cuts the list to its stated size, so the rest limits nothing.
    size = int(match["size"] or len(values))
    if _highest_power(values[size:]) > _highest_power(values[:size]):
        raise table.error(line, f"TLVPwr has {len(values)} numbers and sends {size}; write TLVPwr:{len(values)}")
    width_mhz = fields["tlvchanwidth"].value if "tlvchanwidth" in fields else 20
    return ChannelEntry(fields["tlvstartfreq"].value, width_mhz, fields["tlvchannum"].value, values[:size], line)


def _refuse_unfinished_channel(table: TableFile, channel_fields: dict[str, LocatedNumber]) -> None:
    """Raise an error if a channel's first fields have been read, and no powers have followed."""
    if channel_fields:
        line = max(number.line for number in channel_fields.values())
        raise table.error(line, "this channel has no TLVPwr line; add one, or remove the channel")


def _add_field(
    table: TableFile, line: int, match: re.Match[str], block: _CommandBlock, channel_fields: dict[str, LocatedNumber]
) -> None:
    """Add a field to its block. A channel's fields wait in `channel_fields` until its TLVPwr completes it."""
    name = match["name"].lower()
    if name in channel_fields:
        _refuse_unfinished_channel(table, channel_fields)
    if name == "tlvpwr":
        block.channels.append(_channel(table, line, match, channel_fields))
        channel_fields.clear()
        return
    number = _number(table, line, match.start("value"), match["value"])
    if name == "tlvtype":
        block.types.append(number)
    elif name.startswith("tlv"):
        channel_fields[name] = number
    elif name in block.head:
        raise table.error(line, f"this block has a second {match['name']}; keep one, or close the block above")
    else:
        block.head[name] = number


def _blocks(table: TableFile, lines: Sequence[str]) -> list[_CommandBlock]:
    """Split a file into its outermost blocks, and the stretches between them."""
    blocks = [_CommandBlock(1)]
    channel_fields: dict[str, LocatedNumber] = {}
    depth = 0
    for line, content in enumerate(lines, 1):
        code = content.partition("#")[0].rstrip()
        if match := _FIELD.fullmatch(code):
            _add_field(table, line, match, blocks[-1], channel_fields)
            continue
        if _DAMAGED_FIELD.search(code):
            raise table.error(line, f"cannot read {quote(code)}; write one field a line, such as TLVChanNum:1=6")
        was_in_block = depth > 0
        depth = max(depth + code.count("{") - code.count("}"), 0)
        if was_in_block != (depth > 0):
            blocks[-1].is_closed = was_in_block
            blocks.append(_CommandBlock(line))
    _refuse_unfinished_channel(table, channel_fields)
    return blocks


def _checked_command(table: TableFile, block: _CommandBlock) -> int:
    """Return the command of a block that lists channels, or raise an error if the module would not apply them."""
    if not (block.is_closed and {"cmdcode", "action"} <= block.head.keys()):
        message = "these limits are never applied; put them in a closed block that has a CmdCode and an Action"
        raise table.error(block.line, message)
    commands.refuse_unless_applied(table, block.head["cmdcode"], block.head["action"], block.head.get("subid"))
    if block.types and len(block.types) != len(block.channels):
        message = f"this block has {len(block.channels)} channels and {len(block.types)} types"
        raise table.error(block.line, f"{message}; put one TlvType before each channel")
    return block.head["cmdcode"].value


def read_limits(table: TableFile, lines: Sequence[str]) -> Iterator[PowerLimit]:
    """Yield every limit in the lines of a `.conf` file, including the unused ones."""
    blocks = _blocks(table, lines)
    # A file that names no command at all is an extract from a whole one, and its channels count as applied.
    is_extract = not any(block.head for block in blocks)
    has_ru_types = any(
        entry_type.value == commands.CHANNEL_TYPES[RU_COMMAND] for block in blocks for entry_type in block.types
    )
    for block in (block for block in blocks if block.channels):
        command = (RU_COMMAND if has_ru_types else GROUP_COMMAND) if is_extract else _checked_command(table, block)
        for entry_type in block.types:
            commands.refuse_other_type(table, command, entry_type)
        for channel in block.channels:
            yield from commands.channel_limits(table, command, channel)
