"""The `.bin` form, which is text: each block is one command to the module, in hex bytes."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.text import quote
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats.nxp import commands
from pytest_rfmpe.tables.formats.nxp.commands import CHANNEL_TYPES, RU_COMMAND, ChannelEntry, LocatedNumber, PowerLimit

_OPENING = re.compile(r"[\w.-]++\s*+=\s*+\{")
_BYTE = re.compile("[0-9a-fA-F]{2}")
# A block starts with two bytes each of command and length, four that the driver fills in, and two each of action and
# sub-id.
_BLOCK_HEAD_BYTES = 12
# A channel starts with two bytes each of type, length of the rest and start frequency, and one each of
# width and number.
_TYPE_AND_LENGTH_BYTES, _CHANNEL_HEAD_BYTES = 4, 8


def _blocks(table: TableFile, lines: Sequence[str]) -> Iterator[tuple[int, list[LocatedNumber]]]:
    """Yield the first line and the bytes of each `name={ ... }` block.

    The driver knows a comment or a closing brace only at the start of a line, and takes any other hex digit for data.
    So anything but bytes on a line of bytes is an error.
    """
    opening_line = 0
    data: list[LocatedNumber] = []
    for line, content in enumerate(lines, 1):
        if not (code := content.strip()) or code.startswith("#"):
            continue
        if not opening_line:
            if not _OPENING.fullmatch(code):
                raise table.error(line, f"cannot read {quote(code)}; start a block with 'name={{' on a line of its own")
            opening_line, data = line, []
        elif code == "}":
            yield opening_line, data
            opening_line = 0
        else:
            for token in re.finditer(r"\S+", content):
                if not _BYTE.fullmatch(token[0]):
                    advice = "write pairs of hex digits, and a comment or '}' on a line of its own"
                    raise table.error(line, f"{quote(token[0])} is not a byte; {advice}")
                data.append(LocatedNumber(int(token[0], 16), line, *token.span()))
    if opening_line:
        raise table.error(
            opening_line, "this block is never sent, since it is not closed; end it with '}' on its own line"
        )


def _uint16(data: Sequence[LocatedNumber], index: int) -> LocatedNumber:
    """Return the little-endian number in the two bytes at an index."""
    return data[index]._replace(value=data[index].value + 256 * data[index + 1].value)


def _channels(table: TableFile, command: int, data: Sequence[LocatedNumber]) -> Iterator[ChannelEntry]:
    """Yield the channels that a block lists after its head. An RU's power is a signed byte."""
    start = _BLOCK_HEAD_BYTES
    while start < len(data):
        head = data[start : start + _CHANNEL_HEAD_BYTES]
        end = start + _TYPE_AND_LENGTH_BYTES + _uint16(head, 2).value if len(head) == _CHANNEL_HEAD_BYTES else start
        if not start + _CHANNEL_HEAD_BYTES <= end <= len(data):
            raise table.error(head[0].line, "this channel's length does not fit its block; make the file again")
        commands.refuse_other_type(table, command, _uint16(head, 0))
        values = data[start + _CHANNEL_HEAD_BYTES : end]
        if command == RU_COMMAND:
            values = [byte._replace(value=byte.value - 256) if byte.value > 127 else byte for byte in values]
        yield ChannelEntry(_uint16(head, 4).value, head[6].value, head[7].value, values, head[0].line)
        start = end


def read_limits(table: TableFile, lines: Sequence[str]) -> Iterator[PowerLimit]:
    """Yield every limit in the lines of a `.bin` file, including the unused ones."""
    for line, data in _blocks(table, lines):
        if len(data) < _BLOCK_HEAD_BYTES:
            raise table.error(line, f"this block has {len(data)} bytes, which is no command; make the file again")
        command, length = _uint16(data, 0), _uint16(data, 2)
        if length.value != len(data):
            message = f"this block has {len(data)} bytes, and tells the driver to send {length.value}"
            raise table.error(length.line, f"{message}; make the file again")
        if command.value not in CHANNEL_TYPES:
            message = f"the command {command.value:#06x} is not known, and might set a power"
            raise table.error(command.line, f"{message}; keep it in another file, and watch that")
        if len(data) > _BLOCK_HEAD_BYTES:
            commands.refuse_unless_applied(table, command, _uint16(data, 8), _uint16(data, 10))
        for channel in _channels(table, command.value, data):
            yield from commands.channel_limits(table, command.value, channel)
