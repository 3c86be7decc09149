"""Opens a PDF, a DOCX file or a plain text as a Document, or says why it cannot be read."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from importlib.util import find_spec
from itertools import islice

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.guess.documents import worker
from pytest_rfmpe.guess.documents.content import MAX_LINE_LENGTH, MAX_LINES, Document, Line, text_lines

MAX_DOCUMENT_S = 120
MAX_CHARACTERS = 2_000_000

# By the module of this package that parses a format, the libraries that it imports.
_LIBRARIES = {"pdf": ("pdfplumber", "pypdfium2"), "word": ("docx",)}
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# A scan may have a stamp or a page number as text.
_FEWEST_CHARACTERS = 40


def parser_for(name: str, data: bytes) -> str | None:
    """Return the module that parses a file, by its content or else its ending, or None if it is no PDF or DOCX."""
    if b"%PDF-" in data[:1024] and not data.startswith(b"PK"):
        return "pdf"
    if data.startswith(b"PK\x03\x04") and b"word/document" in data:
        return "word"
    return {"pdf": "pdf", "docx": "word"}.get(name.lower().rpartition(".")[2])


def _require_libraries(parser: str) -> None:
    """Raise InputError, with the command that installs them, if a parser's libraries are missing."""
    if not all(map(find_spec, _LIBRARIES[parser])):
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        # pip takes the extra's libraries from the copy that is installed, so the project need not be on an index.
        command = f'{python} -m pip install "pytest-rfmpe[documents]"'
        raise InputError(f"that needs the extra 'documents'. Install it with:\n\n  {command}")


def _parsed_parts(parser: str, data: bytes, progress: Callable[[float], None]) -> Iterator[list[Line]]:
    """Yield the lines of each page or paragraph, as the worker process parses them."""
    deadline = time.monotonic() + MAX_DOCUMENT_S
    # -P keeps a user's own docx.py, in the current folder, from being imported.
    command = [sys.executable, "-P", "-m", worker.__name__, parser]
    with tempfile.TemporaryFile() as source:
        source.write(data)
        source.seek(0)
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            try:
                for message in (json.loads(line) for line in process.stdout or () if line.endswith(b"\n")):
                    if "refusal" in message:
                        raise InputError(message["refusal"])
                    if time.monotonic() > deadline:
                        raise InputError(
                            f"it takes over the limit of {MAX_DOCUMENT_S} s; give only its pages on exposure"
                        )
                    progress(message["done"])
                    yield [Line(*fields) for fields in message["lines"]]
                if process.wait():
                    raise InputError(
                        f"it is damaged, or a page of it needs over {worker.MAX_MEMORY_BYTES // 2**30} GiB of memory "
                        f"or {worker.MAX_PAGE_S} s; get it again, or print its pages on exposure to a new PDF"
                    )
            finally:
                process.kill()


def _within_limits(lines: Iterable[Line]) -> list[Line]:
    """Return the lines with overlong cells cut short. Raise InputError if there is too much text."""
    kept = list(islice(lines, MAX_LINES + 1))
    if len(kept) > MAX_LINES or sum(len(cell) for line in kept for cell in line.cells) > MAX_CHARACTERS:
        raise InputError(
            f"it is over the limit of {MAX_LINES:,} lines or {MAX_CHARACTERS:,} characters; "
            "give only its part on exposure"
        )
    return [line._replace(cells=[cell[:MAX_LINE_LENGTH] for cell in line.cells]) for line in kept]


def _parse(name: str, data: bytes, progress: Callable[[float], None]) -> Document:
    """Return a file's content. Raise InputError with the reason, and no name, if it cannot be read."""
    if data.startswith(_OLD_OFFICE):
        raise InputError("it is encrypted, or in Word's old format; save it as DOCX or PDF without a password")
    if not (parser := parser_for(name, data)):
        if "\0" in (text := decode_source(data)):
            raise InputError("it is not a PDF, a DOCX file or plain text")
        return Document(name, _within_limits(text_lines(text)))
    _require_libraries(parser)
    is_blank: list[bool] = []

    def lines() -> Iterator[Line]:
        """Yield every line, and note the parts that have none."""
        for part in _parsed_parts(parser, data, progress):
            is_blank.append(not part)
            yield from part

    content = _within_limits(lines())
    if sum(len(line.text) for line in content) < _FEWEST_CHARACTERS:
        raise InputError("it has no text, as a scan has none; ask for the original, or run OCR on it and give the text")
    return Document(name, content, [page for page, blank in enumerate(is_blank, 1) if blank and parser == "pdf"])


def open_document(name: str, data: bytes, progress: Callable[[float], None] = lambda _: None) -> Document:
    """Return a file's content. Raise InputError if it is encrypted, damaged, a scan or too large."""
    try:
        return _parse(name, data, progress)
    except InputError as error:
        raise InputError(f"cannot read {clip(name)}: {error}") from None
