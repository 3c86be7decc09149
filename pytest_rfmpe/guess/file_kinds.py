"""Tells `rfmpe init` what kind of file it is looking at: a table, a document, or source about radios."""

import re
import zipfile
import zlib
from io import BytesIO
from pathlib import Path

from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.documents.opening import parser_for
from pytest_rfmpe.guess.documents.report import ABOUT_EXPOSURE
from pytest_rfmpe.guess.firmware.inventory import take_inventory
from pytest_rfmpe.guess.firmware.spectrum import radios_named, spaced
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.tables.formats import nxp

_DELIMITED = (".csv", ".tsv", ".txt")
_PROSE = (".md", ".markdown", ".txt")
_PLAIN_TEXT = (".txt", ".text", "")
# Five words in a row, on a line that has no tab or bar to make it a table's row.
_SENTENCE = re.compile(r"(?m)^[^\t|\n]{0,200}?(?:\b[A-Za-z]{1,20} ){4}[A-Za-z][^\t|\n]*+$")
_FEWEST_SENTENCES = 2
_TABLE_HEADING = re.compile(rb"(?i)(?<![a-z_])(?:band|mode|rate|freq|channel|tech)[^_]")
_POWER_OR_BAND = re.compile(r"(?i)dbm|(?<![a-z])(?:mw|ei?rp|power|pwr|[mg]hz|band)(?![a-z])")
_POWER_IN_A_CELL = re.compile(r"(?i)[|\t,;][^|\t,;\n.]{0,60}(?:dbm|\bmw\b)[^|\t,;\n.]{0,20}(?:[|\t,;]|\n)")
_UNIT_OF_POWER = re.compile(r"(?i)dbm|\b(?:mw|eirp|tune.?up|tx.?(?:power|pwr))\b")
# Where a workbook keeps the text of its cells.
_CELL_TEXTS = ("xl/sharedStrings.xml", "xl/worksheets/sheet1.xml", "content.xml")
_ANY_RADIO = re.compile(r"\b(?:radio|antenna|modem|transceiver|n?rf ?24\w*|lte|uwb|nfc)\b")
_DOCUMENT_ENDINGS = re.compile(
    r"(?i)\.(?:pdf|doc[xm]?|odt|rtf|pages|numbers|pptx?|odp|xls[xmb]?|f?ods|html?|mht|eml|msg|rst|adoc|tex|ps|xps"
    r"|png|jpe?g|gif|tiff?|bmp|webp|heic|svg)"
)
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_DOCUMENT_STARTS = (b"%PDF-", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", *_WORKBOOK_STARTS)
# Enough to tell what a file is about.
_SNIFFED_BYTES = 2**16


def _has_table_ending(path: Path, registry: Registry) -> bool:
    """Tell whether a table reader takes this file's ending. `CMakeLists.txt` has one, but is source."""
    has_reader = any(path.suffix.lower() in reader.suffixes for reader in registry.table_readers.values())
    return has_reader and not language_of(path.name)


def is_table(files: Files, path: Path, registry: Registry) -> bool:
    """Tell whether a file that the user named is to be read as a table, and not as firmware."""
    data = files.read(path, "check the path")
    if nxp.recognises(data):
        return True
    if not _has_table_ending(path, registry):
        return False
    # A list of boards, such as `module,max_tx_power`, has a firmware key for a heading and nothing about bands.
    names_bands = _TABLE_HEADING.search(data.partition(b"\n")[0] + b"\n")
    may_list_boards = path.suffix.lower() in _DELIMITED and not names_bands
    return not (may_list_boards and take_inventory(files, [path]).candidates)


def is_power_table(files: Files, path: Path, registry: Registry) -> bool:
    """Tell whether a file that was found in a folder may be a table of powers.

    Any workbook may be. A parts list in CSV is not, nor is a README that has no power in a table's cell.
    """
    if not _has_table_ending(path, registry) or not (data := files.peek(path)):
        return False
    about_power = _POWER_IN_A_CELL if path.suffix.lower() in _PROSE else _POWER_OR_BAND
    return data.startswith(_WORKBOOK_STARTS) or bool(about_power.search(decode_source(data[:_SNIFFED_BYTES])))


def names_a_transmit_power(files: Files, path: Path) -> bool:
    """Tell whether a table has a word such as dBm, as a list of remote-control codes has not.

    A workbook whose text cannot be looked into may have one.
    """
    data = files.peek(path) or b""
    if not data.startswith(_WORKBOOK_STARTS):
        return bool(_UNIT_OF_POWER.search(decode_source(data[:_SNIFFED_BYTES])))
    try:
        with zipfile.ZipFile(BytesIO(data)) as workbook:
            parts = [
                workbook.open(name).read(16 * _SNIFFED_BYTES) for name in workbook.namelist() if name in _CELL_TEXTS
            ]
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        return True
    return not parts or any(_UNIT_OF_POWER.search(part.decode(errors="replace")) for part in parts)


def is_report(files: Files, path: Path) -> bool:
    """Tell whether a file is to be read as a lab's report: a PDF, a DOCX file, or a text with prose about exposure."""
    data = files.read(path, "check the path")
    if parser_for(path.name, data):
        return True
    if path.suffix.lower() not in _PLAIN_TEXT or language_of(path.name):
        return False
    text = decode_source(data[: 16 * _SNIFFED_BYTES])
    return bool(ABOUT_EXPOSURE.search(text)) and len(_SENTENCE.findall(text)) >= _FEWEST_SENTENCES


def is_document(files: Files, path: Path) -> bool:
    """Tell whether a file is a picture, a presentation or the like, by its ending or its first bytes."""
    return bool(_DOCUMENT_ENDINGS.fullmatch(path.suffix)) or files.read(path).startswith(_DOCUMENT_STARTS)


def is_source_about_radios(files: Files, path: Path) -> bool:
    """Tell whether a file is source or configuration that names a radio, as `WiFi.begin(ssid)` does."""
    if not language_of(path.name) or not (data := files.peek(path)):
        return False
    text = decode_source(data[:_SNIFFED_BYTES])
    return bool(radios_named(text) or _ANY_RADIO.search(spaced(text)))
