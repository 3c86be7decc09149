"""The `.bin` form, which is text: each block is one command to the module, in hex bytes."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.text import quote
from pytest_rfmpe.tables.formats.nxp import limits as meaning
from pytest_rfmpe.tables.formats.nxp.limits import CHANNEL_TYPES, RU_COMMAND, Channel, Limit, Number
from pytest_rfmpe.tables.reader import TableFile

_OPENING = re.compile(r"[\w.-]++\s*+=\s*+\{")
_BYTE = re.compile("[0-9a-fA-F]{2}")
# Command, length, four bytes that the driver fills in, action and sub-id.
_BLOCK_HEAD = 12
# Type and length, which counts from there; then start, width and channel.
_TYPE_AND_LENGTH, _CHANNEL_HEAD = 4, 8


def _blocks(table: TableFile, lines: Sequence[str]) -> Iterator[tuple[int, list[Number]]]:
    """The driver takes a comment or a closing brace only at the start of a line, and any other hex digit as data."""
    opened = 0
    data: list[Number] = []
    for line, content in enumerate(lines, 1):
        if not (code := content.strip()) or code.startswith("#"):
            continue
        if not opened:
            if not _OPENING.fullmatch(code):
                raise table.error(line, f"cannot read {quote(code)}; start a block with 'name={{' on a line of its own")
            opened, data = line, []
        elif code == "}":
            yield opened, data
            opened = 0
        else:
            for found in re.finditer(r"\S+", content):
                if not _BYTE.fullmatch(found[0]):
                    advice = "write pairs of hex digits, and a comment or '}' on a line of its own"
                    raise table.error(line, f"{quote(found[0])} is not a byte; {advice}")
                data.append(Number(int(found[0], 16), line, *found.span()))
    if opened:
        raise table.error(opened, "this block is never sent, since it is not closed; end it with '}' on its own line")


def _word(data: Sequence[Number], index: int) -> Number:
    return data[index]._replace(value=data[index].value + 256 * data[index + 1].value)


def _channels(table: TableFile, command: int, data: Sequence[Number]) -> Iterator[Channel]:
    start = _BLOCK_HEAD
    while start < len(data):
        head = data[start : start + _CHANNEL_HEAD]
        end = start + _TYPE_AND_LENGTH + _word(head, 2).value if len(head) == _CHANNEL_HEAD else start
        if not start + _CHANNEL_HEAD <= end <= len(data):
            raise table.error(head[0].line, "this channel's length does not fit its block; make the file again")
        meaning.refuse_other_type(table, command, _word(head, 0))
        values = data[start + _CHANNEL_HEAD : end]
        if command == RU_COMMAND:
            values = [byte._replace(value=byte.value - 256) if byte.value > 127 else byte for byte in values]
        yield Channel(_word(head, 4).value, head[6].value, head[7].value, values, head[0].line)
        start = end


def limits(table: TableFile, lines: Sequence[str]) -> Iterator[Limit]:
    for line, data in _blocks(table, lines):
        if len(data) < _BLOCK_HEAD:
            raise table.error(line, f"this block has {len(data)} bytes, which is no command; make the file again")
        command, length = _word(data, 0), _word(data, 2)
        if length.value != len(data):
            message = f"this block has {len(data)} bytes, and tells the driver to send {length.value}"
            raise table.error(length.line, f"{message}; make the file again")
        if command.value not in CHANNEL_TYPES:
            message = f"the command {command.value:#06x} is not known, and might set a power"
            raise table.error(command.line, f"{message}; keep it in another file, and watch that")
        if len(data) > _BLOCK_HEAD:
            meaning.refuse_unless_applied(table, command, _word(data, 8), _word(data, 10))
        for channel in _channels(table, command.value, data):
            yield from meaning.of_channel(table, command.value, channel)
