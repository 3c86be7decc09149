"""The zipped XML that .xlsx and .ods files are made of."""

import io
from collections.abc import Callable
from xml.parsers import expat
from zipfile import ZipFile

from pytest_rfmpe.files.disk import MAX_FILE_BYTES
from pytest_rfmpe.tables.formats.shown import TooLarge

MAX_UNPACKED_BYTES = MAX_FILE_BYTES

Attributes = dict[str, str]


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise TooLarge
        self._parts = {name.lower().replace("\\", "/"): name for name in self._zip.namelist()}
        # Reading stops at a part's declared size and checks its CRC, so one that lies about its size is caught.
        if self._zip.testzip() or len(self._parts) < len(self._zip.namelist()):
            raise ValueError("a part is damaged")

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] = lambda _: None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Tags come without their prefixes."""

        def refuse_entities(*_: object) -> None:
            raise ValueError("it declares a document type")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_entities
        parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
        parser.CharacterDataHandler = text
        parser.Parse(self._zip.read(self._parts[part]), True)

    def elements(self, part: str, wanted: str) -> list[Attributes]:
        found: list[Attributes] = []
        self.parse(part, lambda tag, attributes: found.append(attributes) if tag == wanted else None)
        return found
