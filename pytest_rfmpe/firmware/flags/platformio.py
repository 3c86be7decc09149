"""The flags of ini files, with a section's options resolved as PlatformIO's `ProjectConfig` resolves them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.firmware.compiler.ctokens import CMention
from pytest_rfmpe.firmware.flags.parsing import AFTER_ALL, FlagText, Snippet, flags_in, mention_of
from pytest_rfmpe.firmware.flags.projectfiles import IniFile, Option, in_reading_order, main_file
from pytest_rfmpe.firmware.sources import SourceText, no_such_part
from pytest_rfmpe.syntax.tokens import Extent, keep_only, spelled

_VARIABLE = re.compile(r"\$\{(?P<section>[^.}()]+)\.(?P<option>[^}]+)\}")
_FLAGS, _UNFLAGS = "build_flags", "build_unflags"
# These reach the compiler too. `build_unflags` takes flags out of the first kind, but not out of the second.
_MORE_FLAGS = ("debug_build_flags", "board_build.extra_flags")
_FLAGS_BEYOND_UNFLAGS = ("build_src_flags", "src_build_flags", "board_build.cmake_extra_args")
_MAX_STEPS = 20_000


def environments(text: str) -> list[str]:
    """Return the environments of a platformio.ini, as `within` names them."""
    return re.findall(r"(?m)^\[(env:[^\]\n]+)\]", text)


def _endless(option: Option) -> InputError:
    """Return the error for sections or options that refer to each other in a circle."""
    return InputError("this leads from section to section without end; correct it", option.at)


def _not_in_files(name: str, at: Location) -> InputError:
    """Return the error for a section or option that is referred to and that none of the files has."""
    return InputError(f"there is no {name} in these files; add the file that has it to 'file'", at)


class IniProject:
    """The sections of several ini files that are read as one."""

    def __init__(self, sources: Sequence[SourceText]) -> None:
        """Merge the files' sections, so that each option has the value that is read last."""
        self._sources = sources
        files = [IniFile(source) for source in sources]
        # Each file's text without comments.
        self.code = {file.source: file.code for file in files}
        self._sections: dict[str, dict[str, Option]] = {}
        # Also those that a later file overrides.
        self._options: list[Option] = []
        # For an option whose value depends on the order of a glob's matches, the other value.
        self._unordered: dict[Option, Option] = {}
        self._steps = 0
        for group in in_reading_order(files):
            self._merge(group)
        # Deleting the list would take files out of the build, so a record must hold that it is there.
        self._joined_by = ("extra_configs",) if len(files) > 1 and main_file(files) else ()

    def _merge(self, group: Sequence[IniFile]) -> None:
        """Add the options of files that have no fixed order among themselves."""
        first: dict[tuple[str, str], Option] = {}
        for file in group:
            self._sections |= {name: {} for name in file.sections if name not in self._sections}
            for option in file.options:
                self._sections.setdefault(option.section, {})[option.name] = option
                self._options.append(option)
                other = first.setdefault(option[:2], option)
                if other.value.source is not file.source and other.value.text.split() != option.value.text.split():
                    self._unordered[option] = other

    def _follow(self, option: Option) -> None:
        """Count one step of a resolution. Raises InputError after too many, or if the option's value is unclear."""
        self._steps += 1
        if self._steps > _MAX_STEPS:
            raise _endless(option)
        if other := self._unordered.get(option):
            problem = f"{clip(option.name)} of [{clip(option.section)}] is also set at {other.at}"
            advice = "PlatformIO reads the matches of a glob in no fixed order, so name both files in extra_configs"
            raise InputError(f"{problem}; {advice}", option.at)

    def _inherited(self, section: str) -> Iterator[dict[str, Option]]:
        """Yield the options of a section, then those of its bases. Of several bases, the last named comes first."""
        pending: list[tuple[str, Option | None]] = [("env", None)] if section.startswith("env:") else []
        pending.append((section, None))
        while pending:
            name, named_by = pending.pop()
            if named_by and name not in self._sections:
                raise _not_in_files(f"section {quote(name)}", named_by.at)
            yield (options := self._sections.get(name, {}))
            if bases := options.get("extends"):
                self._follow(bases)
                pending += [(base, bases) for base in bases.entries()]

    def _resolved(self, section: str, name: str) -> list[Snippet] | None:
        """Return an option's value with each `${section.option}` replaced, or None if the section lacks the option."""
        option = next((options[name] for options in self._inherited(section) if name in options), None)
        if option is None:
            return None
        self._follow(option)
        snippets, done = [], 0
        for variable in _VARIABLE.finditer(option.value.text):
            if variable["section"] not in ("sysenv", "platformio") and variable["option"].lower() != "__env__":
                snippets += [option.value.part(done, variable.start()), *self._replacement(variable, section, option)]
                done = variable.end()
        return [*snippets, option.value.part(done)]

    def _replacement(self, variable: re.Match[str], section: str, option: Option) -> list[Snippet]:
        """Return the text for a `${section.option}` that stands in an option which is resolved for a section."""
        self._follow(option)
        other = section if variable["section"] == "this" else variable["section"]
        try:
            snippets = self._resolved(other, variable["option"].lower())
        except RecursionError:
            raise _endless(option) from None
        # An environment's options are empty by default.
        if snippets is None and not (other == "env" or (other.startswith("env:") and other in self._sections)):
            raise _not_in_files(quote(variable[0]), option.value.source.at(option.value.start + variable.start()))
        return snippets or []

    def _flag_options(self, section: str) -> list[str]:
        """Return the options of a section that hold flags. In a section that is not PlatformIO's, any may."""
        self._steps = 0
        names = list(dict.fromkeys(name for options in self._inherited(section) for name in options))
        if section.startswith("env:") or _FLAGS in names:
            return [_FLAGS, *(name for name in names if name in _MORE_FLAGS + _FLAGS_BEYOND_UNFLAGS)]
        return [name for name in names if name not in ("extends", _UNFLAGS)]

    def within(self, section: str) -> tuple[list[CMention], dict[SourceText, str]]:
        """Return the flags that a section's build gets, and the parts of each file that they come from."""
        if section not in self._sections:
            raise no_such_part(section, "section", list(filter(None, self._sections)), self._sources)
        texts = {name: self._flag_text(section, name) for name in (*self._flag_options(section), _UNFLAGS)}
        removable: list[CMention] = []
        fixed: list[CMention] = []
        unflags: list[CMention] = []
        for name, text in texts.items():
            flags = unflags if name == _UNFLAGS else fixed if name in _FLAGS_BEYOND_UNFLAGS else removable
            flags += _mentions(text, (*self._joined_by, *_context(section, name)))
        return _after_unflags(removable, fixed, unflags), self._code_of(texts.values())

    def _flag_text(self, section: str, option: str) -> FlagText:
        """Return the resolved value of one option of a section, which is empty if it has none."""
        self._steps = 0
        return FlagText(self._resolved(section, option) or ())

    def _code_of(self, texts: Iterable[FlagText]) -> dict[SourceText, str]:
        """Return each file that some flags come from, with spaces in place of all its other text."""
        extents: dict[SourceText, list[Extent]] = {}
        for source, start, part in (snippet for text in texts for snippet in text.snippets):
            extents.setdefault(source, []).append((start, start + len(part)))
        return {source: keep_only(code, extents[source]) for source, code in self.code.items() if source in extents}

    def everywhere(self) -> list[CMention]:
        """Return the flags of all sections, each as it is written."""
        mentions: list[CMention] = []
        for section, name, value in self._options:
            flags = _mentions(FlagText([value]), _context(section, name), section)
            mentions += self._effect_of_unflags(section, flags) if name == _UNFLAGS and flags else flags
        return mentions

    def _effect_of_unflags(self, section: str, unflags: list[CMention]) -> list[CMention]:
        """Return a section's unflags: as unsets where they leave it without a flag, and else as mere qualifiers."""
        try:
            remaining = self.within(section)[0]
        except InputError:  # its bases are in other files
            flags = self._sections[section].get(_FLAGS)
            remaining = _after_unflags(_mentions(FlagText([flags.value] if flags else []), ()), [], unflags)
        unsets = [mention for mention in remaining if mention.role == "unsets"]
        offsets = {(unset.source, unset.offset) for unset in unsets}
        others = (unflag for unflag in unflags if (unflag.source, unflag.offset) not in offsets)
        return unsets + [unflag._replace(role="qualifies", value=None) for unflag in others]


def _context(section: str, option: str) -> tuple[str, ...]:
    """Return what a record holds of the section and option that a flag belongs to, as far as they have names."""
    return (*[f"[{section}]"] * bool(section), *[option] * (not option.isdigit()))


def _mentions(text: FlagText, context: tuple[str, ...], section: str = "") -> list[CMention]:
    """Return the mentions among an option's flags. PlatformIO moves every -U to the end, so nothing undoes one."""
    return [
        mention_of(flag, text, AFTER_ALL if flag.letter == "U" else "flags", section)._replace(context=context)
        for flag in flags_in(text.text)
    ]


def _value_text(flag: CMention) -> str:
    """Return a flag's value as it is written, or "" if it has none."""
    return spelled(flag.value.tokens) if flag.value else ""


def _after_unflags(removable: list[CMention], fixed: list[CMention], unflags: Iterable[CMention]) -> list[CMention]:
    """Return the flags that `build_unflags` leaves, and an unset for each name that it leaves with no definition.

    An unflag with a value takes away only a flag with that value. It never reaches the `fixed` flags.
    """
    unsets = []
    for unflag in unflags:
        value = _value_text(unflag)
        removable = [flag for flag in removable if flag.name != unflag.name or value not in ("", _value_text(flag))]
        if not any(flag.name == unflag.name and flag.role == "sets" for flag in (*removable, *fixed)):
            reason = "is taken away by build_unflags"
            unsets.append(unflag._replace(role="unsets", value=None, owner=AFTER_ALL, reason=reason))
    # Two options may refer to the same text.
    return [*{(flag.source, flag.offset): flag for flag in (*removable, *fixed)}.values(), *unsets]
