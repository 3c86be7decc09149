"""What each of several columns of powers stands for: a band, a mode or an antenna."""

from collections.abc import Sequence
from dataclasses import replace

from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.candidates import Candidate
from pytest_rfmpe.guess.tables.plan import Plan
from pytest_rfmpe.guess.tables.roles import Role
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose


def name_powers(plan: Plan, kept: Sequence[Candidate], taken: dict[str, Role]) -> None:
    is_wide = not any(one.column.heading.names_band for one in kept) and all(
        one.column.heading.role == "channel_column" and one.form == "power" for one in kept
    )
    is_wide = is_wide and not taken.keys() & {"frequency", "channel"} and not plan.ignore
    for one in kept:
        plan.powers[one.column.name] = _meaning(one, kept, taken) if len(kept) > 1 and not is_wide else {}
        if one.unit:
            plan.units[one.column.name] = one.unit
        if one.is_maximum and any(other.column.heading.is_target for other in kept) and "tolerance" not in taken:
            plan.powers[one.column.name]["tolerance"] = "0 dB"
    first = kept[0]
    if len(kept) == 1 and first.column.heading.names_band and first.column.heading.channel:
        plan.facts.about.insert(0, first.variant)
        first = replace(first, column=first.column._replace(heading=first.column.heading._replace(channel=None)))
    if len(kept) == 1 and not first.column.heading.channel:
        plan.columns[first.form] = first.column.name
    else:
        plan.lists_powers = not is_wide


def _meaning(one: Candidate, kept: Sequence[Candidate], taken: dict[str, Role]) -> dict[str, str]:
    keys = {}
    shared = set.intersection(*(set(other.variant.split()) for other in kept))
    is_channel = one.column.heading.channel and not one.column.heading.names_band
    text = "" if is_channel else " ".join(word for word in one.variant.split() if word not in shared)
    antenna, rest = words.antenna_in(text)
    if antenna and "antenna" not in taken:
        keys["antenna"], text = antenna, rest
    own = [other.variant for other in kept]
    if "band" not in taken and not is_channel and len(set(own)) > 1 and all(_band_in(variant) for variant in own):
        keys["band"] = _band_in(one.variant) or ""
        text = " ".join(word for word in text.split() if word not in keys["band"].split())
    elif words.WIFI_MHZ.fullmatch(text) and "frequency" not in taken:
        keys["frequency"], text = f"{text} MHz", ""
    if one.form != "power" and any(other.form == "power" for other in kept):
        text = f"{text} {one.form}".strip()
    return keys | ({"mode": text} if text else {})


def _band_in(variant: str) -> str | None:
    """The longest run of its words that names a band."""
    for run in words.runs(variant):
        is_mode = prose.is_mode(run) and not (run == variant and words.ROUND_FREQUENCY.search(run))
        if not (is_mode or run.isdigit()) and bands.named(run, "wifi"):
            return run
    return None
