"""The `.conf` form: blocks of fields such as `TLVChanNum:1=6`, where the 1 is a size in bytes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from pytest_rfmpe.core.text import quote
from pytest_rfmpe.tables.formats.nxp import limits as meaning
from pytest_rfmpe.tables.formats.nxp.limits import GROUP_COMMAND, RU_COMMAND, Channel, Limit, Number
from pytest_rfmpe.tables.reader import TableFile

_FIELD = re.compile(
    r"\s*+(?:\w++\.)?(?P<name>CmdCode|Action|SubID|TlvType|TLV(?:StartFreq|ChanWidth|ChanNum|Pwr))"
    r"\s*+(?::\s*+(?P<size>[0-9]{1,5})\s*+)?=\s*+(?P<value>.*)",
    re.IGNORECASE,
)
_STRAY = re.compile(r"TLV\s*+(?:Pwr|StartFreq|ChanNum)|[0-9],\s*+[0-9]", re.IGNORECASE)
_NUMBER = re.compile(r"0[xX][0-9a-fA-F]{1,4}|-?[0-9]{1,5}")
_NO_POWERS = "this channel has no TLVPwr line; add one, or remove the channel"


@dataclass
class _Block:
    line: int
    head: dict[str, Number] = field(default_factory=dict)
    types: list[Number] = field(default_factory=list)
    channels: list[Channel] = field(default_factory=list)
    is_closed: bool = False


def _number(table: TableFile, line: int, start: int, text: str) -> Number:
    if not _NUMBER.fullmatch(digits := text.strip()):
        raise table.error(line, f"{quote(digits)} is not a whole number; write it in decimal or hex")
    start += text.index(digits)
    return Number(int(digits, 16 if "x" in digits.lower() else 10), line, start, start + len(digits))


def _values(table: TableFile, line: int, found: re.Match[str]) -> list[Number]:
    text = found["value"]
    if len(text) < 2 or text[0] not in "'\"" or text[-1] != text[0]:
        raise table.error(line, "the quote around TLVPwr is not opened and closed; put the list in ' on this line")
    values, start = [], found.start("value") + 1
    for part in text[1:-1].split(","):
        values.append(_number(table, line, start, part))
        start += len(part) + 1
    return values


def _channel(table: TableFile, line: int, found: re.Match[str], stated: dict[str, Number]) -> Channel:
    values = _values(table, line, found)
    if not {"tlvstartfreq", "tlvchannum"} <= stated.keys():
        raise table.error(line, "TLVPwr has no channel; put TLVStartFreq and TLVChanNum above it")
    # NXP's converter cuts the list to its stated size, so the rest limits nothing.
    size = int(found["size"] or len(values))
    if max((number.value for number in values[size:][1::2]), default=0) > max(
        (number.value for number in values[:size][1::2]), default=0
    ):
        raise table.error(line, f"TLVPwr has {len(values)} numbers and sends {size}; write TLVPwr:{len(values)}")
    width_mhz = stated["tlvchanwidth"].value if "tlvchanwidth" in stated else 20
    return Channel(stated["tlvstartfreq"].value, width_mhz, stated["tlvchannum"].value, values[:size], line)


def _blocks(table: TableFile, lines: Sequence[str]) -> list[_Block]:
    blocks = [_Block(1)]
    stated: dict[str, Number] = {}
    depth = 0
    for line, content in enumerate(lines, 1):
        code, block = content.partition("#")[0].rstrip(), blocks[-1]
        if not (found := _FIELD.fullmatch(code)):
            if _STRAY.search(code):
                raise table.error(line, f"cannot read {quote(code)}; write one field a line, such as TLVChanNum:1=6")
            before, depth = depth, max(depth + code.count("{") - code.count("}"), 0)
            if bool(before) != bool(depth):
                block.is_closed = bool(before)
                blocks.append(_Block(line))
        elif (name := found["name"].lower()) in stated:
            raise table.error(max(number.line for number in stated.values()), _NO_POWERS)
        elif name == "tlvpwr":
            block.channels.append(_channel(table, line, found, stated))
            stated = {}
        else:
            number = _number(table, line, found.start("value"), found["value"])
            if name == "tlvtype":
                block.types.append(number)
            elif name.startswith("tlv"):
                stated[name] = number
            elif block.head.setdefault(name, number) is not number:
                raise table.error(line, f"this block has a second {found['name']}; keep one, or close the block above")
    if stated:
        raise table.error(max(number.line for number in stated.values()), _NO_POWERS)
    return blocks


def _command(table: TableFile, block: _Block) -> int:
    if not (block.is_closed and {"cmdcode", "action"} <= block.head.keys()):
        message = "these limits are never applied; put them in a closed block that has a CmdCode and an Action"
        raise table.error(block.line, message)
    meaning.refuse_unless_applied(table, block.head["cmdcode"], block.head["action"], block.head.get("subid"))
    if block.types and len(block.types) != len(block.channels):
        message = f"this block has {len(block.channels)} channels and {len(block.types)} types"
        raise table.error(block.line, f"{message}; put one TlvType before each channel")
    return block.head["cmdcode"].value


def limits(table: TableFile, lines: Sequence[str]) -> Iterator[Limit]:
    blocks = _blocks(table, lines)
    # A file that names no command at all is an extract, which is taken at its word.
    is_extract = not any(block.head for block in blocks)
    lists_units = any(found.value == meaning.CHANNEL_TYPES[RU_COMMAND] for block in blocks for found in block.types)
    for block in (block for block in blocks if block.channels):
        command = (RU_COMMAND if lists_units else GROUP_COMMAND) if is_extract else _command(table, block)
        for found in block.types:
            meaning.refuse_other_type(table, command, found)
        for channel in block.channels:
            yield from meaning.of_channel(table, command, channel)
