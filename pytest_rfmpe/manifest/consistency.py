"""Mistakes that show only once a whole device has been read."""

from collections.abc import Sequence

from pytest_rfmpe.core.errors import Location, Problems
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, quote
from pytest_rfmpe.manifest.assembly import RadioBuilder
from pytest_rfmpe.model.combinations import Combination, Emission

# The highest frequency that one lab SAR result may serve, over the lowest.
_MAX_SAR_FREQUENCY_RATIO = 1.35


def refuse_unchecked_bands(
    problems: Problems, radios: Sequence[RadioBuilder], combinations: Sequence[Combination]
) -> None:
    """Report each declared band that has no check, since a green run would seem to cover it."""
    checked = {(combination.radio, combination.band) for combination in combinations}
    for radio in radios:
        for band in radio.declared:
            if (radio.name, band.name) not in checked:
                message = f"band {quote(band.name)} yields no check; give it 'modes' or rows in the table, or remove it"
                problems.add(band.at, message)


def refuse_unchecked_antennas(
    problems: Problems, radios: Sequence[RadioBuilder], combinations: Sequence[Combination]
) -> None:
    """Report each of a radio's alternative antennas that has no check.

    A radio's single antenna is only a default, which every mode may override.
    """
    checked = {(combination.radio, combination.antenna) for combination in combinations}
    for radio in (radio for radio in radios if len(radio.scope.antennas) > 1):
        for antenna in radio.scope.antennas:
            if (radio.name, antenna.name) not in checked:
                message = f"antenna {quote(antenna.name)} is in no check, since every mode or row names another"
                problems.add(radio.scope.places["antennas"], message + "; use it, or remove it here")


def refuse_unchecked_rules(
    problems: Problems, rules: Sequence[str], at: Location, combinations: Sequence[Combination]
) -> None:
    """Report each of the device's rule sets that every mode has opted out of."""
    enabled = set().union(*{combination.conditions.rules for combination in combinations})
    for rule in (rule for rule in rules if rule not in enabled):
        message = f"no mode is enabled under the rule set {quote(rule)}; add it to a band's 'rules', or remove it here"
        problems.add(at, message)


def refuse_wide_sar(problems: Problems, combinations: Sequence[Combination]) -> None:
    """Report each lab SAR result that serves frequencies too far apart, such as both 2.4 and 5 GHz."""
    # By identity: equal figures that were typed twice are two results.
    served: dict[int, list[Emission]] = {}
    for combination in combinations:
        if combination.conditions.sar:
            served.setdefault(id(combination.conditions.sar), []).extend(combination.emissions)
    for emissions in served.values():
        span = Span(
            min(emission.span.low_mhz for emission in emissions), max(emission.span.high_mhz for emission in emissions)
        )
        if (ratio := span.high_mhz / span.low_mhz) > _MAX_SAR_FREQUENCY_RATIO * (1 + SLACK):
            problems.add(
                emissions[0].places.get("sar", emissions[0].power.at),
                f"this 'sar' result serves {span}, a factor of {decimal(ratio, 4)}, but SAR changes with frequency "
                f"and one result may span at most {_MAX_SAR_FREQUENCY_RATIO}; split the band, and give each part "
                "the result that was measured in it",
            )
