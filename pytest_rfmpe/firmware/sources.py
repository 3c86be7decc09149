"""The text of a firmware file, its lines, and the section that each line stands in."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import listing, quote, suggest
from pytest_rfmpe.syntax import ini
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import Statement, keep_only

_LOOKS_LIKE_C = re.compile(r"^[ \t]*#define\s|^[ \t]*(?:static |const |constexpr |enum ).*[;{]", re.MULTILINE)

_TOP_YAML_KEY = re.compile(r"""["']?(\w[\w.-]*)["']?\s*:""")


@dataclass(eq=False)
class SourceText:
    """One file of a reference: its path as messages show it, and its decoded text."""

    file: str
    text: str

    @property
    def name(self) -> str:
        """The file's name in lower case, without its folder."""
        return self.file.rpartition("/")[2].lower()

    @property
    def language(self) -> str | None:
        """The language that the name tells. Any name with `cmake` or `makefile` in it is that of a build file."""
        return "cmake" if "cmake" in self.name else "make" if "makefile" in self.name else language_of(self.file)

    @property
    def looks_like_c(self) -> bool:
        """Whether the text has a `#define` or a constant. Firmware keeps headers under endings such as `.conf`."""
        return bool(_LOOKS_LIKE_C.search(self.text))

    @cached_property
    def _line_feeds(self) -> list[int]:
        """The offset of each line's end."""
        return [match.start() for match in re.finditer("\n", self.text)]

    def at(self, offset: int) -> Location:
        """Return the file and line of an offset."""
        return Location(self.file, bisect_left(self._line_feeds, offset) + 1)

    def line_at(self, offset: int) -> str:
        """Return the text of the line that an offset stands in."""
        end = self.text.find("\n", offset)
        return self.text[self.text.rfind("\n", 0, offset) + 1 : end if end >= 0 else None]

    def only(self, statements: Iterable[Statement]) -> str:
        """Return the text with spaces in place of comments, and of all else but the tokens of some statements."""
        return keep_only(
            self.text, ((token.start, token.end) for statement in statements for token in statement.tokens)
        )


class SourceLine(NamedTuple):
    """One line of a file. `section` is the name of the section that it stands in, or empty."""

    source: SourceText
    offset: int
    text: str
    section: str

    @property
    def end(self) -> int:
        """The offset after its last character."""
        return self.offset + len(self.text)


def no_such_part(within: str, noun: str, known: Sequence[str], sources: Sequence[SourceText]) -> InputError:
    """Return the error for a `within` that names none of the known sections or nodes."""
    files = listing((source.file for source in sources), 3)
    advice = suggest(within, dict.fromkeys(known)) if known else "remove 'within'"
    return InputError(f"there is no {noun} {quote(within)} in {files}; {advice}")


def _lines_with_section_names(
    source: SourceText, has_yaml_sections: bool
) -> Iterator[tuple[SourceLine, tuple[str, ...]]]:
    """Yield each line with the names that its section goes by, the most exact first."""
    names: tuple[str, ...] = ()
    uci_types: list[str] = []
    offset = 0
    for text in source.text.split("\n"):
        if has_yaml_sections:
            names = (key[1],) if (key := _TOP_YAML_KEY.match(text)) else names
        elif name := ini.section_name(text):
            names = (name,)
        elif heading := ini.uci_heading(text):
            uci_type, name = heading
            names = tuple(filter(None, (name, f"@{uci_type}[{uci_types.count(uci_type)}]", uci_type)))
            uci_types.append(uci_type)
        yield SourceLine(source, offset, text, names[0] if names else ""), names
        offset += len(text) + 1


def lines_within(sources: Sequence[SourceText], within: str | None, *, in_yaml_too: bool = False) -> list[SourceLine]:
    """Return the lines of the sections that `within` names, or all lines. Raises InputError if it names none.

    With `in_yaml_too`, each key at the top level of a YAML file counts as a section.
    """
    lines = [
        pair
        for source in sources
        for pair in _lines_with_section_names(source, in_yaml_too and source.language == "yaml")
    ]
    chosen = [line for line, names in lines if within is None or within in names]
    if within and not chosen:
        raise no_such_part(within, "section", [line.section for line, names in lines if names], sources)
    return chosen
