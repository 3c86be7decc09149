"""The zipped XML that .xlsx and .ods files are made of."""

import io
from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

from pytest_rfmpe.files.disk import MAX_FILE_BYTES
from pytest_rfmpe.tables.formats.content import WorkbookTooLarge

MAX_UNPACKED_BYTES = MAX_FILE_BYTES

Attributes = dict[str, str]


class Archive:
    """A zip archive of XML files, called parts, that has been checked for size and damage."""

    def __init__(self, data: bytes) -> None:
        self._zip = ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise WorkbookTooLarge
        self._parts = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}
        # Reading stops at a part's declared size and checks its CRC, so one that lies about its size is caught.
        if self._zip.testzip() or len(self._parts) < len(self._zip.namelist()):
            raise ValueError("a part is damaged")

    def __contains__(self, part: str) -> bool:
        """Tell whether the archive has a part. Name it in lower case, with forward slashes."""
        return part in self._parts

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] = lambda _: None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Parse a part, calling `start` and `end` for each element and `text` for the text between tags.

        Tags come without their namespace prefixes, and attributes keep theirs.
        """

        def refuse_entities(*_: object) -> None:
            """Refuse a document type, whose entities could expand to any size."""
            raise ValueError("it declares a document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = text
        parser.Parse(self._zip.read(self._parts[part]), True)

    def repacked(self, part: str, edit: Callable[[bytes], bytes]) -> bytes:
        """Return the bytes of a copy of the archive in which one part has been edited."""
        stream = io.BytesIO()
        with ZipFile(stream, "w") as copy:
            for key, name in self._parts.items():
                copy.writestr(name, edit(self._zip.read(name)) if key == part else self._zip.read(name))
        return stream.getvalue()

    def attributes_of(self, part: str, wanted_tag: str) -> list[Attributes]:
        """Return the attributes of each element in a part that has the wanted tag."""
        matching: list[Attributes] = []
        self.parse(part, lambda tag, attributes: matching.append(attributes) if tag == wanted_tag else None)
        return matching
