"""The format `keyvalue`: Kconfig, NVRAM, ini, UCI, and the variables of make and the shell."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import Masks
from pytest_rfmpe.firmware.flags.buildfiles import BUILD_LANGUAGES, BuildFile
from pytest_rfmpe.firmware.formats import kconfig, keylines
from pytest_rfmpe.firmware.formats.keylines import LineMention, LineValue
from pytest_rfmpe.firmware.mentions import account_for, matching
from pytest_rfmpe.firmware.reader import Lookalike, Matches, ReadStatement, Selector, SettingsReader
from pytest_rfmpe.firmware.sources import SourceLine, SourceText, lines_within
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.tokens import Extent, keep_only

# These files follow no one grammar, so this takes what starts a comment in any of them.
_COMMENT = re.compile(r"(?:#|(?<![^\s\0])(?:;|//))[^\n\0]*")
# A key that names one of Zephyr's options for the power, and so stands for them all.
_ZEPHYR_POWER_KEY = re.compile(rf"{kconfig.ZEPHYR_PREFIX}(?:PLUS|MINUS|0|DBM|ANTENNA$)")


def _without_comments(source: SourceText) -> str:
    """Return the text of a file that is no build file, with spaces in place of its comments."""
    return _COMMENT.sub(lambda comment: " " * len(comment[0]), source.text)


def _entries(line: SourceLine) -> Iterator[SourceLine]:
    """Split a line at its NULs, which stand between the entries in a dump of NVRAM."""
    for entry in re.finditer(r"[^\0]+", line.text):
        yield line._replace(offset=line.offset + entry.start(), text=entry[0])


def _with_n_as_unset(mention: LineMention) -> LineMention:
    """Return a mention that sets one of Zephyr's options to `n` as an unset, and any other as it is."""
    is_off = mention.name.startswith(kconfig.ZEPHYR_PREFIX) and mention.value and mention.value.text == "n"
    return mention._replace(role="unsets", value=None, reason=keylines.TURNED_OFF) if is_off else mention


def _without_idle_unsets(mentions: Iterable[LineMention]) -> Iterator[LineMention]:
    """Leave out the unsets of Kconfig options that nothing has set, since a whole configuration lists every option."""
    seen = set()
    for mention in mentions:
        if mention.role != "unsets" or mention.name in seen or not mention.name.startswith("CONFIG_"):
            seen.add(mention.name)
            yield mention


def _readings(mention: LineMention, value: LineValue) -> list[Reading]:
    """Return the numbers that a line gives. The line that picks Zephyr's own controller gives its default power."""
    if mention.name == kconfig.ZEPHYR_SPLIT and _is_on(mention):
        raw = f"{kconfig.ZEPHYR_DEFAULT_DBM}, the default with {mention.name}=y"
        return [Reading(kconfig.ZEPHYR_CHOICE, raw, kconfig.ZEPHYR_DEFAULT_DBM, mention.at)]
    return keylines.readings_of(mention, value)


def _has_chosen_level(matches: Matches) -> bool:
    """Return whether an option of Zephyr's choice is on, and is not turned off again."""
    turned_off = {missing.key for missing in matches.missing}
    options = (kconfig.ZEPHYR_PREFIX + reading.raw.removesuffix("=y") for reading in matches.readings)
    return any(kconfig.zephyr_level_dbm(option) is not None and option not in turned_off for option in options)


def _without_replaced_levels(matches: Matches) -> Matches:
    """Stop counting an option of Zephyr's choice that is turned off as missing, where another power stands."""
    if _has_chosen_level(matches) or any(reading.key != kconfig.ZEPHYR_CHOICE for reading in matches.readings):
        matches.missing = [missing for missing in matches.missing if kconfig.zephyr_level_dbm(missing.key) is None]
    return matches


class KeyValueReader(SettingsReader):
    """Reads the lines that give a name a value."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Split the files into lines, and find their comments."""
        super().__init__(sources, selector)
        self._build_files = {source: BuildFile(source) for source in sources if source.language in BUILD_LANGUAGES}
        self._code = {
            source: self._build_files[source].code if source in self._build_files else _without_comments(source)
            for source in sources
        }
        self._lines = lines_within(sources, selector.within)

    def _mentions(self, key: str) -> list[LineMention]:
        """Return the mentions of the names that match a key."""
        longest_piece, mentions = max(key.split("*"), key=len), []
        for line in (entry for whole in self._lines if longest_piece in whole.text for entry in _entries(whole)):
            build_file = self._build_files.get(line.source)
            branch = build_file.branches.at(line.end - 1) if build_file else ()
            context = (f"[{line.section}]",) if line.section else ()
            for mention in keylines.mentions_in(line, self._code[line.source][line.offset : line.end]):
                mentions.append(mention._replace(branch=branch, context=context))
        return matching(mentions, key)

    def keys(self) -> Iterable[str]:
        """Return the names that are set, with one key for all the options of Zephyr's choice."""
        names = (mention.name for mention in self._mentions("*") if mention.role == "sets")
        return (name if kconfig.zephyr_level_dbm(name) is None else kconfig.ZEPHYR_CHOICE for name in names)

    def find(self, key: str) -> Matches:
        """Read every line that sets a key, or the name that ESP-IDF used to have for it."""
        mentions, prefix = self._mentions(key), kconfig.ZEPHYR_PREFIX
        if key.startswith(prefix[:-1]) or any(mention.name.startswith(prefix) for mention in mentions):
            return self._find_zephyr(key, mentions)
        for old in self._mentions(kconfig.OLD_NAMES[key]) if key in kconfig.OLD_NAMES else ():
            if old.source.text.rfind(kconfig.OLD_NAMES_BLOCK, 0, old.offset) < 0:
                mentions.append(old)
        return self._account_for(mentions)

    def _account_for(self, mentions: Iterable[LineMention]) -> Matches:
        """Return what some mentions come to."""
        return account_for(_without_idle_unsets(mentions), _readings, self._statements)

    def _zephyr_options(self) -> list[LineMention]:
        """Return the mentions of all Zephyr's options for the power."""
        return [_with_n_as_unset(mention) for mention in self._mentions(kconfig.ZEPHYR_CHOICE)]

    def _find_zephyr(self, key: str, mentions: list[LineMention]) -> Matches:
        """Read Zephyr's options as one setting, so that naming one of them does not hide a switch to another."""
        options = self._zephyr_options()
        _refuse_dynamic_control(options)
        split = [mention for mention in self._mentions(kconfig.ZEPHYR_SPLIT) if _is_on(mention)]
        # The antenna's option takes the place of the choice, unless it is 0 or the controller does not offer it.
        if key == kconfig.ZEPHYR_ANTENNA and not split:
            matches = self._account_for(mentions)
            if matches.readings and all(reading.value for reading in matches.readings):
                return matches
        mentions = options if _ZEPHYR_POWER_KEY.match(key) else list(map(_with_n_as_unset, mentions))
        matches = self._account_for(mentions)
        if split and matches.readings and not _has_chosen_level(matches):
            return self._account_for([*mentions, *split])
        return _without_replaced_levels(matches)

    def _statements(self, counted: list[tuple[LineMention, list[Reading]]]) -> Iterator[ReadStatement]:
        """Describe the lines that were read."""
        extents = ((mention.source, reading.extent) for mention, readings in counted for reading in readings)
        masks = Masks((source, extent) for source, extent in extents if extent)
        for mention, readings in sorted(counted, key=lambda pair: (self.sources.index(pair[0].source), pair[0].offset)):
            build_file = self._build_files.get(mention.source)
            context = build_file.outline.context_at(mention.offset, masks) if build_file else mention.context
            key = readings[0].key if readings else mention.name
            yield ReadStatement(key, keylines.wording_of(mention, context), mention.at, readings)

    def lookalike(self, key: str) -> Lookalike | None:
        """Return any near spelling of a key. An option of Zephyr's that is turned off counts as absent."""
        turned_off = {mention.offset for mention in self._zephyr_options() if mention.role == "unsets"}
        lines: dict[SourceText, list[Extent]] = {}
        for line in self._lines:
            if line.offset not in turned_off:
                lines.setdefault(line.source, []).append((line.offset, line.end))
        code = {source: keep_only(self._code[source], extents) for source, extents in lines.items()}
        return spelling.lookalike(key, code, self._code)


def _is_on(mention: LineMention) -> bool:
    """Return whether a line sets a Kconfig option to `y`."""
    return bool(mention.value and mention.value.text.startswith("y"))


def _refuse_dynamic_control(options: Iterable[LineMention]) -> None:
    """Raise InputError if Zephyr lets the application set the power."""
    for option in options:
        if option.name == kconfig.ZEPHYR_DYNAMIC and option.role != "unsets":
            raise InputError(
                f"{option.name}=y lets the application raise the power at run time, so this setting is no "
                "ceiling; turn it off, or state the radio's highest power in the manifest",
                option.at,
            )
