"""Decoding the bytes of a file, in whichever way an editor or a spreadsheet saved it."""

import codecs
import re

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LETTERS = rb"\xc0-\xd6\xd8-\xf6\xf8-\xff"
_SYMBOLS = rb"\x80\x85\x91-\x97\x99\xa0\xa7\xa9\xae\xb0-\xb3\xb5\xb7\xd7"
# Bytes that Western text in Windows-1252 does not have, and that text in other code pages soon does. In turn: a rare
# symbol, three accented letters in a row, a character of UTF-8, and a word of two bytes outside ASCII.
_NOT_WESTERN = re.compile(
    rb"[^\x00-\x7f" + _LETTERS + _SYMBOLS + rb"]"
    rb"|[" + _LETTERS + rb"]{3}"
    rb"|[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}"
    rb"|(?<![A-Za-z\x80-\xff])[\x80-\xff][" + _LETTERS + rb"](?![A-Za-z])"
)


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark shows, or UTF-16 if over a third of the first bytes are zero."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def _with_line_feeds(text: str) -> str:
    """Return a text with every line end as a line feed."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decode(data: bytes, file: str, encoding: str | None = None, *, takes_encoding: bool = False) -> str:
    """Return the text of a manifest or a table, or raise InputError at the first byte that cannot be decoded.

    Without `encoding`, the file must be in Unicode, or plainly be Western text in Windows-1252. If `takes_encoding` is
    true, the error says that the manifest can name a code page.
    """
    known = _evident_encoding(data) or encoding
    try:
        return _with_line_feeds(data.decode(known or "utf-8"))
    except UnicodeDecodeError as error:
        if not known and not _NOT_WESTERN.search(data):
            return _with_line_feeds(data.decode("cp1252"))
        # The error's offset counts from after a byte-order mark, as does its own copy of the bytes.
        line = _with_line_feeds(error.object[: error.start].decode(known or "utf-8", "replace")).count("\n") + 1
        option = ", or name its code page, as in 'table: {file: ..., encoding: cp1251}'" if takes_encoding else ""
        problem = f"the file's encoding is not {(known or 'UTF-8').removesuffix('-sig')}"
        raise InputError(
            f"{problem} (byte {error.object[error.start]:#04x}); save it as UTF-8{option}", Location(file, line)
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quote(known or '')}; write one such as utf-8, cp1252 or gbk") from None


def decode_source(data: bytes) -> str:
    """Return the text of a firmware file, with a replacement character for each byte that cannot be decoded.

    Its comments may be in any code page, and its values are ASCII.
    """
    return _with_line_feeds(data.decode(_evident_encoding(data) or "utf-8", "replace"))
