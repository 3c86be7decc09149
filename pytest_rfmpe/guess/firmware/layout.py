"""Power settings, written out as a manifest's antennas and radios."""

from collections.abc import Iterator, Sequence

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate
from pytest_rfmpe.guess.firmware.spectrum import UNKNOWN, RadioBand
from pytest_rfmpe.guess.proposal import marked
from pytest_rfmpe.rules.caps import likely_cap


def _mode_names(candidates: Sequence[FirmwareCandidate]) -> list[str]:
    """Name the mode for each setting. A lone one is `all`; several are named for their keys."""
    names = [slug(candidate.setting.name) for candidate in candidates] if len(candidates) > 1 else ["all"]
    return [f"{name}-{index + 1}" if names.count(name) > 1 else name for index, name in enumerate(names)]


def _band_lines(radio_band: RadioBand, candidates: Sequence[FirmwareCandidate]) -> Iterator[str]:
    """Yield the lines of one band, with a mode for each setting."""
    yield f"      {radio_band.band}:"
    wide = "the radio's own range; this one reaches down to the strictest limits"
    yield marked(
        f"        frequency: {radio_band.span}",
        wide if radio_band.band in (UNKNOWN.band, "ism") else "the radio's own range",
    )
    if cap := likely_cap("fcc", radio_band.span, radio_band.radio):
        yield marked(f"        # caps: [{cap}]", "uncomment to check the likely cap on power too")
    yield "        modes:"
    for name, candidate in zip(_mode_names(candidates), candidates, strict=True):
        yield f"          {scalars.text(name)}:"
        yield marked(f"            {candidate.form}:", "taken as the power of each chain" * (candidate.chains > 1))
        yield from (marked(f"              {key}: {value}", doubt) for key, value, doubt in candidate.reference)
        if candidate.within:
            yield marked(
                f"              # within: {scalars.text(candidate.within)}",
                "uncomment to read one build, and not the strongest",
            )


def _manifest_lines(candidates: Sequence[FirmwareCandidate]) -> Iterator[str]:
    """Yield the lines of `antennas`, `radios` and `simultaneous`, with each guess marked."""
    radios: dict[str, dict[RadioBand, list[FirmwareCandidate]]] = {}
    for candidate in candidates:
        radios.setdefault(candidate.radio_band.radio, {}).setdefault(candidate.radio_band, []).append(candidate)
    yield "\nantennas:"
    for radio in radios:
        chains = max(candidate.chains for candidate in candidates if candidate.radio_band.radio == radio)
        gain = f"[{', '.join(['2 dBi'] * chains)}]" if chains > 1 else "2 dBi"
        yield marked(f"  {radio}: {{gain: {gain}}}", "the peak gain" + " of each chain" * (chains > 1))
    yield "\nradios:"
    for radio, radio_bands in radios.items():
        yield f"  {radio}:\n    antennas: [{radio}]"
        yield marked("    tolerance: 1 dB", "how far above its setting the power may be")
        yield "    bands:"
        for radio_band, members in radio_bands.items():
            yield from _band_lines(radio_band, members)
    yield "\n# Each group lists what can be on air at once. A radio uses one of its bands at a time."
    yield "simultaneous:"
    yield marked(f"  - [{', '.join(radios)}]", "add any radio that is missing here, and above")


def manifest_text(candidates: Sequence[FirmwareCandidate]) -> str:
    """Return the part of a manifest that reads some settings."""
    return "\n".join(_manifest_lines(candidates)) + "\n"
