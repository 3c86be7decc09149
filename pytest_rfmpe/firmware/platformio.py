"""The flags of ini files, with a section's options resolved as PlatformIO's `ProjectConfig` resolves them."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.firmware.common import Code, Source, code_of, only
from pytest_rfmpe.firmware.compiler.definitions import Defined, spelled
from pytest_rfmpe.firmware.flags import Passage, Piece, flags, mention
from pytest_rfmpe.firmware.sections import nothing_within
from pytest_rfmpe.syntax import ini

_OPTION = re.compile(r"([^=:\n]*?)\s*[=:][ \t]*")
_VARIABLE = re.compile(r"\$\{([^.}()]+)\.([^}]+)\}")
_FLAGS, _UNFLAGS = "build_flags", "build_unflags"
# These reach the compiler too.
_MORE_FLAGS = re.compile(
    r"build_src_flags|src_build_flags|debug_build_flags|board_build\.(?:extra_flags|cmake_extra_args)"
)
_MAX_STEPS = 20_000


def environments(text: str) -> list[str]:
    """What `within` may name in a platformio.ini."""
    return re.findall(r"(?m)^\[(env:[^\]\n]+)\]", text)


class Project:
    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        self._sections: dict[str, dict[str, Piece]] = {}
        # Also those that a later file overrides.
        self._options: list[tuple[str, str, Piece]] = []
        self._steps = 0
        self.code: dict[Source, str] = {}
        # The main file is read first, and its extra_configs override it.
        for source in sorted(sources, key=lambda source: "extra_configs" not in source.text):
            self._read(source)

    def _read(self, source: Source) -> None:
        statements = ini.statements(source.text, source.file)
        self.code[source] = code = code_of(source, statements)
        section = ""
        for statement in statements:
            start, end = statement.tokens[0].start, statement.tokens[-1].end
            if statement.opens:
                self._sections.setdefault(section := code[start:end].strip("[]"), {})
                continue
            option = None if code.startswith("-", start) else _OPTION.match(code, start, end)
            name, start = (option[1].lower(), option.end()) if option else (str(start), start)
            self._sections.setdefault(section, {})[name] = value = Piece(source, start, code[start:end])
            self._options.append((section, name, value))

    def _step(self, piece: Piece) -> None:
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise self._circle(piece)

    def _circle(self, piece: Piece) -> InputError:
        return InputError("this leads from section to section without end; mend it", piece.source.at(piece.start))

    def _missing(self, what: str, at: Location) -> InputError:
        return InputError(f"there is no {what} in these files; add the file that has it to 'file'", at)

    def _chain(self, section: str) -> Iterator[dict[str, Piece]]:
        """The sections that one takes its options from, the nearest first. Of several bases the last is nearest."""
        pending: list[tuple[str, Piece | None]] = [("env", None)] if section.startswith("env:") else []
        pending.append((section, None))
        while pending:
            name, named_by = pending.pop()
            if named_by and name not in self._sections:
                raise self._missing(f"section {quote(name)}", named_by.source.at(named_by.start))
            yield (options := self._sections.get(name, {}))
            if bases := options.get("extends"):
                self._step(bases)
                pending += [(base.strip(), bases) for base in re.split(r"\n|, ", bases.text) if base.strip()]

    def _resolved(self, section: str, option: str) -> list[Piece] | None:
        value = next((options[option] for options in self._chain(section) if option in options), None)
        if value is None:
            return None
        pieces, done = [], 0
        for found in _VARIABLE.finditer(value.text):
            self._step(value)
            other, name = section if found[1] == "this" else found[1], found[2].lower()
            if other in ("sysenv", "platformio") or name == "__env__":
                continue
            try:
                inner = self._resolved(other, name)
            except RecursionError:
                raise self._circle(value) from None
            # An environment's options are empty by default.
            if inner is None and not (other == "env" or (other.startswith("env:") and other in self._sections)):
                raise self._missing(quote(found[0]), value.source.at(value.start + found.start()))
            pieces += [value._replace(start=value.start + done, text=value.text[done : found.start()]), *(inner or ())]
            done = found.end()
        return [*pieces, value._replace(start=value.start + done, text=value.text[done:])]

    def _passage(self, section: str, option: str) -> Passage:
        self._steps = 0
        return Passage(self._resolved(section, option) or ())

    def within(self, section: str) -> tuple[list[Defined], Code]:
        """What one section's flags come to, and the text that they are made of."""
        if section not in self._sections:
            raise nothing_within(section, "section", list(filter(None, self._sections)), self._sources)
        self._steps = 0
        options = list(dict.fromkeys(option for options in self._chain(section) for option in options))
        is_project = section.startswith("env:") or _FLAGS in options
        main = [_FLAGS] if is_project else [option for option in options if option not in ("extends", _UNFLAGS)]
        more = [option for option in options if is_project and _MORE_FLAGS.fullmatch(option)]
        passages = {option: self._passage(section, option) for option in (*main, *more, _UNFLAGS)}
        found = {option: _mentions(passage, _context(section, option)) for option, passage in passages.items()}
        unique = {(one.source, one.offset): one for option in (*main, *more) for one in found[option]}
        kept = _without(list(unique.values()), found[_UNFLAGS])
        pieces = [piece for passage in passages.values() for piece in passage.pieces]
        code = {
            source: only(text, ((start, start + len(part)) for owner, start, part in pieces if owner is source))
            for source, text in self.code.items()
            if any(piece.source is source for piece in pieces)
        }
        return kept, code

    def everywhere(self) -> list[Defined]:
        """The flags of all sections, and where one of them takes a flag away for good."""
        found: list[Defined] = []
        for section, option, value in self._options:
            mentions = _mentions(Passage([value]), _context(section, option), section)
            if option == _UNFLAGS and mentions:
                try:
                    left = self.within(section)[0]
                except InputError:  # its bases are in other files
                    own = self._sections[section].get(_FLAGS)
                    left = _without(_mentions(Passage([own] if own else []), ()), mentions)
                unsets = [one for one in left if one.role == "unsets"]
                offsets = {(one.source, one.offset) for one in unsets}
                others = (one for one in mentions if (one.source, one.offset) not in offsets)
                mentions = unsets + [one._replace(role="qualifies", value=None) for one in others]
            found += mentions
        return found


def _context(section: str, option: str) -> tuple[str, ...]:
    """Return what a record holds of the option that a flag belongs to. A line with no name is known by its offset."""
    return (*[f"[{section}]"] * bool(section), *[option] * (not option.isdigit()))


def _mentions(passage: Passage, context: tuple[str, ...], section: str = "") -> list[Defined]:
    """PlatformIO moves every -U to the end, so nothing makes up for one."""
    mentions = (
        mention(passage, flag, "last" if flag.letter == "U" else "flags", section) for flag in flags(passage.text)
    )
    return [found._replace(context=context) for found in mentions]


def _unflag(found: Defined) -> Defined:
    return found._replace(role="unsets", value=None, place="last", how="is taken away by build_unflags")


def _without(mentions: list[Defined], unflags: list[Defined]) -> list[Defined]:
    """An unflag with a value takes away only a flag with that value."""

    def text(found: Defined) -> str:
        return spelled(found.value.words) if found.value else ""

    gone = []
    for unflag in unflags:
        kept = [one for one in mentions if one.name != unflag.name or text(unflag) not in ("", text(one))]
        if not any(one.name == unflag.name and one.role == "sets" for one in kept):
            gone.append(_unflag(unflag))
        mentions = kept
    return [*mentions, *gone]
