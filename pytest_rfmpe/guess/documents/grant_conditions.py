"""Reads the paragraph of conditions on an FCC grant: the form of its powers, gains, the distance and co-location."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.cells import parsed
from pytest_rfmpe.tables.vocabulary import EIRP_OR_ERP

_SENTENCE_END = re.compile(r"(?<=[a-z0-9)]\.) ?(?=[A-Z][A-Za-z]|[A-Z0-9]{2}:)|(?<=[A-Z]{2}\.) (?=[A-Z])")
_STATES_FORM = re.compile(
    r"(?i)\b(?:power|output)s?\b.{0,60}\b(?:is|are|listed)\b|^(?:conducted|ei?rp) (?:output )?power"
)
_FORM = re.compile(rf"(?P<power>conducted)|{EIRP_OR_ERP.pattern}", re.IGNORECASE)
_PARTS = re.compile(r"(?i)\bparts? ?((?:[0-9]{2}[A-Z]?\b(?:[ ,/&]|and|parts?)*)+)")
_ONE_GHZ = re.compile(r"(?i)(?:(?P<below>below|under|<)|above|over|>) ?1 ?GHz")
_NOTE_CODE = re.compile(r"([A-Z0-9]{2}):")
_GAIN = re.compile(r"(?i)(?<![0-9.])[-+]?[0-9]+(?:\.[0-9]+)? ?dB[id]")
# As in `7.0 dBi in Band 4, 10.5 in Band 12`.
_GAIN_WITHOUT_UNIT = re.compile(
    r"(?i)(?<=[ ,])-?[0-9]{1,2}\.[0-9]{1,2}(?= (?:in|for|at) (?:the )?(?:LTE )?(?:band|B[0-9]))"
)
_LIMITS_GAIN = re.compile(r"(?i)exceed|max|up to|or less|less than|limited|(?:greater|more|higher) than")
_WITH_LOSS = re.compile(r"(?i)\binclud\w+ (?:\w+ ){0,3}loss")
_BAND = re.compile(
    r"(?i)(?P<range>[0-9.]+ ?(?:[MG]Hz)? ?[-~] ?[0-9.]+ ?[MG]Hz)"
    r"|(?:\bbands? ?|\bB)(?P<numbers>[0-9]{1,2}(?![0-9]|\.[0-9])"
    r"(?:(?: ?[,/&] ?| and )B?[0-9]{1,2}(?![0-9]|\.[0-9]| ?dB))*)"
    r"|\bn(?P<nr>[0-9]{1,3})\b"
    r"|(?P<cellular>cellular|(?<![0-9.])850\b|part 22)|(?P<pcs>PCS|(?<![0-9.])1900\b|part 24)"
    r"|(?P<aws>AWS|(?<![0-9.])1700\b)|(?P<low_wifi>2\.4 ?GHz)|(?P<high_wifi>(?<![0-9.])5 ?GHz)"
)
_BAND_RANGES = {
    "cellular": "824-849 MHz",
    "pcs": "1850-1910 MHz",
    "aws": "1710-1755 MHz",
    "low_wifi": "2400-2483.5 MHz",
    "high_wifi": "5150-5895 MHz",
}
_NAMES_A_BAND = re.compile(r"(?i)\bbands?\b|[MG]Hz|\bpart [0-9]")
_DISTANCE = re.compile(r"(?i)(?<![0-9.])([0-9]+(?:\.[0-9]+)?) ?(cm|mm|m\b|centimet|millimet|met)")
_DISTANCE_UNITS = {"centimet": "cm", "millimet": "mm", "met": "m"}
_FROM_PEOPLE = re.compile(r"(?i)person|\bbody|\busers?\b|human|people|bystander|separation distance")
_TOGETHER = r"co-? ?l?locat|in conjunction with|simultaneous"
_ALONE = re.compile(
    rf"(?i)(?:\bnot?|cannot)\b.{{0,60}}(?:{_TOGETHER})|(?:{_TOGETHER}).{{0,120}}(?:requir|not (?:permitted|allowed)|"
    r"prohibited|multi-transmitter)|stand-?alone (?:\w+ ){0,2}only"
)
_EXCEPTION = re.compile(r"(?i)except|unless")


class MaxGain(NamedTuple):
    """The highest antenna gain that a grant allows."""

    # A key of `max_gain`, or None for every band.
    band: str | None
    text: str
    dbi: float
    with_loss: bool


class FormClause(NamedTuple):
    """A statement that a grant's powers, or some of them, are conducted, ERP or EIRP."""

    form: str
    # The words that say which lines it is about, such as `for Part 22`.
    scope: str
    # The note code that a line must carry, if the statement is such a note.
    code: str | None

    @property
    def is_general(self) -> bool:
        """Return whether it names no rule part, frequency or note code."""
        return not (self.code or re.search("[0-9]", self.scope))

    def names(self, codes: str, span: Span) -> bool:
        """Return whether it names a line of the grant, which has these note codes and rule parts."""
        if self.code:
            return self.code in codes.split()
        if side := _ONE_GHZ.search(self.scope):
            return bool(side["below"]) == (span.high_mhz < 1000)
        parts = {part for listed in _PARTS.findall(self.scope) for part in re.findall("[0-9]{2}", listed)}
        return not parts.isdisjoint(re.findall(r"\b[0-9]{2}", codes))


@dataclass
class GrantConditions:
    """What a grant's conditions say."""

    forms: list[FormClause] = field(default_factory=list)
    gains: list[MaxGain] = field(default_factory=list)
    distances_cm: list[float] = field(default_factory=list)
    alone: bool = False
    # The sentences that gave no term, or that say more than their term does.
    unread: list[str] = field(default_factory=list)

    def form_of(self, codes: str, span: Span) -> str | None:
        """Return the form of one line's power, or None if that is unclear. With no statement it is conducted."""
        named = {clause.form for clause in self.forms if clause.names(codes, span)}
        general = {clause.form for clause in self.forms if clause.is_general}
        forms = named or general or ({"power"} if all(clause.code for clause in self.forms) else set())
        return forms.pop() if len(forms) == 1 else None


def _form_clauses(sentence: str) -> Iterator[FormClause]:
    """Yield the forms in a sentence such as `Power is ERP for Part 22 and EIRP for Part 24`."""
    if not _STATES_FORM.search(sentence) or re.search("(?i)exceed|limit", sentence):
        return
    forms, code = list(_FORM.finditer(sentence)), _NOTE_CODE.match(sentence)
    scopes = _texts_beside(sentence, forms, is_before=bool(forms and _PARTS.search(sentence[: forms[0].start()])))
    for form, scope in zip(forms, scopes, strict=True):
        yield FormClause(form.lastgroup or "power", scope, code and code[1])


def _texts_beside(sentence: str, matches: list[re.Match[str]], is_before: bool) -> list[str]:
    """Return the text before each match, or the text after each, as far as the neighbouring match."""
    edges = [0, *(edge for match in matches for edge in match.span()), len(sentence)]
    between = [sentence[start:end] for start, end in pairwise(edges)][::2]
    return between[:-1] if is_before else between[1:]


def _bands_in(text: str) -> list[str]:
    """Return the keys of `max_gain` for the bands that a text names, as `Band 4/66` or `the PCS band` do."""
    keys = []
    for match in _BAND.finditer(text):
        if match["numbers"]:
            keys += [f"LTE B{number}" for number in re.findall("[0-9]+", match["numbers"])]
        elif match["nr"]:
            keys.append(f"NR n{match['nr']}")
        elif match["range"]:
            keys.append(str(parsed(quantities.span, match["range"], None)))
        else:
            keys.append(_BAND_RANGES[match.lastgroup or ""])
    return [key for key in dict.fromkeys(keys) if bands.named(key) or quantities.looks_like_span(key)]


def _gains(sentence: str) -> list[MaxGain]:
    """Return the gains in a sentence that limits them, or none if one of several cannot be given a band."""
    if "dbi" in sentence.lower() and "dbd" not in sentence.lower():
        sentence = _GAIN_WITHOUT_UNIT.sub(r"\g<0> dBi", sentence)
    figures = list(_GAIN.finditer(sentence))
    if not figures or not _LIMITS_GAIN.search(sentence) or re.search("(?i)respectively", sentence):
        return []
    after, before = ([_bands_in(text) for text in _texts_beside(sentence, figures, side)] for side in (False, True))
    keys: Sequence[Sequence[str | None]] = after if all(after) else before
    if not all(keys):
        if len(figures) > 1 or _NAMES_A_BAND.search(sentence):
            return []
        keys = [[None]]
    with_loss = bool(_WITH_LOSS.search(sentence))
    texts = [f"{figure[0][:-3].strip()} dB{figure[0][-1].lower()}" for figure in figures]
    if any(parsed(quantities.gain_dbi, text, None) is None for text in texts):
        return []
    return [
        MaxGain(band, text, quantities.gain_dbi(text), with_loss)
        for text, named in zip(texts, keys, strict=True)
        for band in named
    ]


def _distances_cm(sentence: str) -> list[float]:
    """Return the distances that a sentence says to keep from people."""
    stated = _DISTANCE.findall(sentence.lower()) if _FROM_PEOPLE.search(sentence) else []
    distances_cm = (parsed(quantities.distance_cm, number, _DISTANCE_UNITS.get(unit, unit)) for number, unit in stated)
    return list(filter(None, distances_cm))


def read_conditions(text: str) -> GrantConditions:
    """Return the terms in a grant's conditions, and the sentences that a person must still read."""
    conditions = GrantConditions()
    for sentence in filter(None, _SENTENCE_END.split(text)):
        forms, gains, distances_cm = list(_form_clauses(sentence)), _gains(sentence), _distances_cm(sentence)
        is_alone = bool(_ALONE.search(sentence))
        conditions.forms += forms
        conditions.gains += gains
        conditions.distances_cm += distances_cm
        conditions.alone |= is_alone
        gives_term = any((len(forms) == 1 and forms[0].is_general, gains, distances_cm, is_alone))
        says_more = _EXCEPTION.search(sentence) or (_GAIN.search(sentence) and not gains)
        if says_more or not gives_term:
            conditions.unread.append(sentence)
    return conditions
