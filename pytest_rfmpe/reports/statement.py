"""A draft of the RF exposure text for a product's user manual, in Markdown.

It holds no path, version or date, so that a committed copy changes only when its content does.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.spans import joined
from pytest_rfmpe.core.text import decimal, fixed, round_significant, rounded_down
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.model.grants import regulator_of
from pytest_rfmpe.reports.markup import row, text
from pytest_rfmpe.reports.tally import tally_of
from pytest_rfmpe.rules.ruleset import MOBILE_CM, RuleSet

# A file that starts with this is a statement, and may be deleted once it no longer holds.
FIRST_LINE = "# RF exposure statement: a draft for the lab"
_PREFACE = (
    "This is a draft of the text for the user manual, which pytest-rfmpe calculated from declared powers and gains. "
    "Have your test lab check it, and any French in it, before you print it. It covers RF exposure only, and not the "
    "other notices that a manual needs."
)
_REASONS = {
    "INVALID": "its manifest is invalid",
    "FAIL": "a check fails",
    "PARTIAL": "not all of its checks were run",
    "WAIVED": "a check fails, and is only waived",
    "DRAFT": "its manifest still has lines marked CHANGE",
}
_MILLIMETRES_BELOW_CM = 5


class _Regulator(NamedTuple):
    """How a statement names a regulator's market and limits, and how its label names a module."""

    heading: str
    limits: str
    label: str = "Contains the certified module"


class _Phrases(NamedTuple):
    """The sentences of a statement in one language."""

    complies: str
    general: str
    occupational: str
    distance: str
    contact: str
    limb: str
    alone: str
    decimal_mark: str


_REGULATORS = {
    "fcc": _Regulator("United States (FCC)", "the FCC (47 CFR 1.1310)", "Contains FCC ID:"),
    "rss102": _Regulator("Canada (ISED)", "ISED Canada (RSS-102)", "Contains IC:"),
    "icnirp": _Regulator("Europe (ICNIRP)", "ICNIRP"),
    "mic-japan": _Regulator("Japan (MIC)", "Japan's Ministry of Internal Affairs and Communications (MIC)"),
}
_ENGLISH = _Phrases(
    complies="This equipment meets the radio-frequency exposure limits of {limits} for {environment}.",
    general="an uncontrolled environment",
    occupational="a controlled environment. It is only for people who know of their exposure and can control it",
    distance="Install and use it with at least {distance} between its antennas and any person's body.",
    contact="It was evaluated with its antennas touching the body (0 mm), so no distance need be kept.",
    limb="Closer than 20 cm, it may only be held in the hand or worn on a limb.",
    alone="Do not add another transmitter or antenna to it.",
    decimal_mark=".",
)
_FRENCH = _Phrases(
    complies="Cet appareil respecte les limites d'exposition aux radiofréquences {limits} pour {environment}.",
    general="un environnement non contrôlé",
    occupational="un environnement contrôlé. Il est réservé aux personnes qui connaissent leur exposition et peuvent "
    "la maîtriser",
    distance="Installez-le et utilisez-le en laissant au moins {distance} entre ses antennes et le corps de toute "
    "personne.",
    contact="Il a été évalué avec ses antennes au contact du corps (0 mm) ; aucune distance n'est donc à respecter.",
    limb="À moins de 20 cm, il doit seulement être tenu à la main ou porté sur un membre.",
    alone="N'y ajoutez aucun autre émetteur ni aucune autre antenne.",
    decimal_mark=",",
)


def _distance_text(distance_cm: float, decimal_mark: str) -> str:
    """Write a distance to keep, rounded up: in mm if it is short, and otherwise in cm."""
    value, unit = (10 * distance_cm, "mm") if distance_cm < _MILLIMETRES_BELOW_CM else (distance_cm, "cm")
    return f"{decimal(round_significant(math.ceil, value)).replace('.', decimal_mark)} {unit}"


def _paragraph(device: Device, combinations: Sequence[Combination], limits: str, phrases: _Phrases) -> str:
    """Return the statement for one regulator. Its distance is the greatest that the device has in any market."""
    distance_cm = max(emission.distance_cm for combination in device.combinations for emission in combination.emissions)
    environment = phrases.general if device.exposure == "general" else phrases.occupational
    distance = phrases.distance.format(distance=_distance_text(distance_cm, phrases.decimal_mark))
    sentences = [phrases.complies.format(limits=limits, environment=environment)]
    sentences.append(distance if distance_cm else phrases.contact)
    if distance_cm < MOBILE_CM and any(combination.conditions.body == "limb" for combination in combinations):
        sentences.append(phrases.limb)
    if any(grant.alone for combination in combinations for grant in combination.conditions.grants.values()):
        sentences.append(phrases.alone)
    return " ".join(sentences)


def _highest_power(powers_dbm: Sequence[float | None]) -> str:
    """Write the highest of some powers, rounded up, or a dash if one of them is not known."""
    known_dbm = [power_dbm for power_dbm in powers_dbm if power_dbm is not None]
    return f"{fixed(-rounded_down(-max(known_dbm)))} dBm" if len(known_dbm) == len(powers_dbm) else "-"


def _band_table(combinations: Sequence[Combination]) -> Iterator[str]:
    """Yield the rows of a table that has each band with its highest power, conducted and radiated."""
    by_band: dict[tuple[str, str], list[Combination]] = {}
    for combination in combinations:
        by_band.setdefault((combination.radio, combination.band), []).append(combination)
    yield row(["Radio", "Band", "Frequencies", "Highest conducted power", "Highest radiated power (EIRP)"])
    yield row(["---"] * 5)
    for (radio, band), modes in sorted(by_band.items()):
        emissions = [emission for mode in modes for emission in mode.emissions]
        spans = joined(emission.span for emission in emissions)
        # Single channels are only samples of a band, so they stand for the range between them.
        if any(span.low_mhz == span.high_mhz for span in spans):
            spans = [spans[0]._replace(high_mhz=spans[-1].high_mhz)]
        conducted = _highest_power([emission.conducted_dbm for emission in emissions])
        radiated = _highest_power([emission.peak_eirp_dbm for emission in emissions])
        yield row([text(radio), text(band), ", ".join(map(str, spans)), conducted, radiated])


def _module_ids(device: Device, combinations: Sequence[Combination], rules: Sequence[str]) -> list[str]:
    """Return the ids of the grants under some rule sets that are not the device's own, each once and in order."""
    grants = (
        grant for combination in combinations for rule, grant in combination.conditions.grants.items() if rule in rules
    )
    by_id = {grant.id.casefold(): grant for grant in grants}
    return [grant.id for _, grant in sorted(by_id.items()) if not any(map(grant.has_id, device.ids.values()))]


def _regulator_parts(device: Device, name: str, rule_sets: Sequence[RuleSet]) -> Iterator[str]:
    """Yield the paragraphs for one regulator, whose rules the device may be checked under in several editions."""
    rules, first = [rule_set.name for rule_set in rule_sets], rule_sets[0]
    combinations = [
        combination for combination in device.combinations if not set(rules).isdisjoint(combination.conditions.rules)
    ]
    regulator = _REGULATORS.get(name) or _Regulator(text(first.title or first.name), text(first.citation))
    yield f"### {regulator.heading}"
    yield _paragraph(device, combinations, regulator.limits, _ENGLISH)
    if name == "rss102":
        yield _paragraph(device, combinations, "d'ISDE Canada (CNR-102)", _FRENCH)
    if name == "icnirp":
        yield "It transmits in these bands, with at most these powers (Directive 2014/53/EU, Article 10):"
        yield "\n".join(_band_table(combinations))
    if ids := _module_ids(device, combinations, rules):
        yield "On the outside of the product, and in the manual:"
        labels = [regulator.label, "Contient IC :"] if name == "rss102" else [regulator.label]
        yield "\n".join(f"- {label} {text(module_id)}" for module_id in ids for label in labels)


def _device_parts(device: Device) -> Iterator[str]:
    """Yield the paragraphs of a device that passes, with a section for each regulator."""
    by_regulator: dict[str, list[RuleSet]] = {}
    for rule_set in device.rule_sets:
        by_regulator.setdefault(regulator_of(rule_set.name), []).append(rule_set)
    for name, rule_sets in by_regulator.items():
        yield from _regulator_parts(device, name, rule_sets)


def _subjects(assessments: Sequence[Assessment]) -> Iterator[tuple[str, Device | None, str | None]]:
    """Yield the name and device of each manifest that may have transmitters, and why it gets no statement, if so."""
    for assessment in assessments:
        device, verdict = assessment.device, tally_of([assessment]).verdict
        is_stray_file = any(result.kind == "record" for result in assessment.results)
        if not (is_stray_file or (device and device.only_watches)):
            reason = None if verdict == "PASS" else _REASONS.get(verdict, _REASONS["PARTIAL"])
            yield device.name if device else assessment.manifest, device, reason


def omissions(assessments: Sequence[Assessment]) -> list[str]:
    """Return a sentence for each device that gets no statement, or one that says that there is no device."""
    subjects = list(_subjects(assessments))
    sentences = [f"No statement for {name}: {reason}" for name, _, reason in subjects if reason]
    return sentences if subjects else ["No statement: no manifest declares a transmitter"]


def has_content(assessments: Sequence[Assessment]) -> bool:
    """Tell whether any device gets a statement."""
    return any(reason is None for _, _, reason in _subjects(assessments))


def render(assessments: Sequence[Assessment]) -> str:
    """Return the statement of each device that passes. Any other device is named, with the reason that it has none."""
    parts = [FIRST_LINE, _PREFACE]
    for name, device, reason in _subjects(assessments):
        parts.append(f"## {text(name)}")
        parts += _device_parts(device) if device and not reason else [f"**No statement:** {reason}."]
    return "\n\n".join(parts) + "\n"
