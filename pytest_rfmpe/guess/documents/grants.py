"""Reads FCC grants of equipment authorization, and writes their terms as a manifest's `grant` block."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, decimal, one_line, quote
from pytest_rfmpe.guess.documents.content import Document, Line
from pytest_rfmpe.guess.documents.grant_conditions import GrantConditions, MaxGain, read_conditions

_TITLE = re.compile(r"(?i)grant of equipment|equipment authori[sz]ation is hereby")
_IDENTIFIER = re.compile(r"(?i:FCC IDENTIFIER) ?:? ?([A-Z0-9][A-Z0-9-]{3,18})(?!\S)")
_NUMBER = r"[0-9]*\.?[0-9]+"
# Note codes and rule parts, such as `CC 15C` or `22H, 24E`. A grant's line starts with them.
_CODES = r"(?:[0-9A-Z][0-9A-Za-z.()]{0,11},? ){1,16}"
_STARTS_OUTPUT = re.compile(rf"(?P<codes>{_CODES})(?P<low>[0-9]+\.[0-9]+) ?- ?(?P<high>[0-9]+\.[0-9]+)(?= |$)")
_TOLERANCE = rf" {_NUMBER} ?(?i:PM|ppm|%|[km]?Hz)| (?i:Amp)"
_DESIGNATOR = r" [0-9HKMG]{0,4}[A-Z][0-9X][A-Z][A-Z-]{0,2}"
_ENDS_OUTPUT = re.compile(rf"(?: (?P<watts>{_NUMBER}(?:[Ee]-?[0-9])?))??(?:{_TOLERANCE})?(?:{_DESIGNATOR})?")
_SIGNATURE = re.compile(r"(?i)certificate n|signed|signature|attention:|mail to|^(?:name|reviewed by|by) ?:")
_COMMENT_WIDTH = 110


class PrintedOutput(NamedTuple):
    """A line of a grant: a range of frequencies, and the power that was measured in it."""

    span: Span
    # As printed. None where the grant leaves it blank.
    watts: str | None
    # `power`, `erp` or `eirp`. None if the conditions name several, and not which is this line's.
    form: str | None


class PrintedGrant(NamedTuple):
    """The grant of one equipment class."""

    file: str
    id: str
    outputs: Sequence[PrintedOutput]
    conditions: GrantConditions


def _condition_text(lines: Sequence[Line]) -> str:
    """Return the paragraphs below a grant's lines, up to the signature, so that no person's name is among them."""
    texts: list[str] = []
    for text in (line.text for line in lines):
        follows_sentence = not texts or texts[-1].endswith(".")
        is_name = follows_sentence and not re.search(r"\b[a-z]{2}|[0-9]|(?i:modul|approval)", text)
        if is_name or _SIGNATURE.search(text):
            break
        texts.append(text)
    return re.sub(r"(?<=[a-z]-) (?=[a-z])", "", " ".join(texts))


def _grant(file: str, identifier: str, lines: Sequence[Line]) -> PrintedGrant:
    """Return the grant that these lines hold. One of a receiver or a digital device has no outputs."""
    starts = {index: start for index, line in enumerate(lines) if (start := _STARTS_OUTPUT.match(line.text))}
    conditions = read_conditions(_condition_text(lines[max(starts) + 1 :]) if starts else "")
    outputs = []
    for index, start in starts.items():
        span, rest = Span(float(start["low"]), float(start["high"])), start.string[start.end() :]
        if not (end := _ENDS_OUTPUT.fullmatch(rest)) or not 0 < span.low_mhz <= span.high_mhz:
            raise InputError(f"{clip(file)}, {lines[index].where}: cannot read the grant's line {quote(start.string)}")
        watts = end["watts"] if end["watts"] and float(end["watts"]) else None
        outputs.append(PrintedOutput(span, watts, conditions.form_of(start["codes"], span)))
    return PrintedGrant(file, identifier, outputs, conditions)


def read_grants(document: Document) -> list[PrintedGrant]:
    """Return the grants of transmitters in a document. Raise InputError if it has none."""
    lines = document.lines
    identifiers = {index: match[1] for index, line in enumerate(lines) if (match := _IDENTIFIER.search(line.text))}
    if not identifiers or not _TITLE.search(" ".join(line.text for line in lines)):
        raise InputError(
            f"{clip(document.name)} is no FCC grant: it lacks the title 'Grant of equipment authorization' or an "
            "'FCC IDENTIFIER'. For an exposure report, run 'rfmpe init' with it"
        )
    grants = [
        _grant(document.name, identifiers[start], _before_next_title(lines[start:end]))
        for start, end in pairwise((*identifiers, len(lines)))
    ]
    if not any(grant.outputs for grant in grants):
        raise InputError(f"{clip(document.name)} is no grant of a transmitter: it lists no range of frequencies")
    return [grant for grant in grants if grant.outputs]


def _before_next_title(lines: Sequence[Line]) -> Sequence[Line]:
    """Return a grant's lines without the top of the next grant in the file, which has names and addresses."""
    titles = (index for index, line in enumerate(lines) if "GRANT OF EQUIPMENT" in line.text)
    return lines[: next(titles, len(lines))]


def _output_lines(outputs: Sequence[PrintedOutput]) -> Iterator[str]:
    """Yield the items of `outputs`. Of lines that share a range, as those of each emission do, the highest stands."""
    highest: dict[tuple[Span, str | None], PrintedOutput] = {}
    for output in outputs:
        earlier = highest.setdefault((output.span, output.form), output)
        if float(output.watts or 0) > float(earlier.watts or 0):
            highest[output.span, output.form] = output
    for span, watts, form in highest.values():
        power = f", {form or 'eirp'}: {watts} W" if watts else ""
        doubt = "  # CHANGE to power or erp, if the conditions below say so" if watts and not form else ""
        yield f"      - {{frequency: {span}{power}}}{doubt}"


def _gain_lines(gains: Sequence[MaxGain]) -> Iterator[str]:
    """Yield `max_gain` and `with_loss`. Where grants differ, the lowest gain stands."""

    def lowest(band: str | None) -> str | None:
        """Return the lowest gain that is stated for a band or for every band."""
        return min(((gain.dbi, gain.text) for gain in gains if gain.band in (band, None)), default=(0, None))[1]

    if named := dict.fromkeys(filter(None, (gain.band for gain in gains))):
        yield "    max_gain:  # A band that is left out here fails."
        yield from (f"      {band}: {lowest(band)}" for band in named)
    if for_all := lowest(None):
        yield f"      # Any other band: {for_all}" if named else f"    max_gain: {for_all}"
    if gains and all(gain.with_loss for gain in gains):
        yield "    with_loss: true"


def _comment(text: str, first: str = "# ") -> list[str]:
    """Return a text as lines of comment."""
    return textwrap.wrap(one_line(text), _COMMENT_WIDTH, initial_indent=first, subsequent_indent="#   ")


def _block(grants: Sequence[PrintedGrant]) -> Iterator[str]:
    """Yield the lines of the block for the grants of one id."""
    yield from (f"# From {clip(file)}" for file in dict.fromkeys(grant.file for grant in grants))
    yield from ("grant:", "  fcc:", f"    id: {scalars.text(grants[0].id)}", "    outputs:")
    yield from _output_lines([output for grant in grants for output in grant.outputs])
    yield from _condition_lines([grant.conditions for grant in grants])


def _condition_lines(conditions: Sequence[GrantConditions]) -> Iterator[str]:
    """Yield the strictest of the grants' terms, and then the sentences that a person must read."""
    yield from _gain_lines([gain for terms in conditions for gain in terms.gains])
    if distances_cm := [distance for terms in conditions for distance in terms.distances_cm]:
        yield f"    distance: {decimal(max(distances_cm))} cm"
    if any(terms.alone for terms in conditions):
        yield "    alone: true"
    if unread := dict.fromkeys(sentence for terms in conditions for sentence in terms.unread):
        yield "# These conditions are not checked, or only in part:"
        yield from (line for sentence in unread for line in _comment(sentence, "# - "))


def render(grants: Sequence[PrintedGrant]) -> str:
    """Return a `grant` block for each id, as YAML documents."""
    identifiers = dict.fromkeys(grant.id for grant in grants)
    blocks = ("\n".join(_block([grant for grant in grants if grant.id == name])) for name in identifiers)
    return "\n---\n".join(blocks)
