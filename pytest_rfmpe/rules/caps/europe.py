"""Europe: the power limits of the harmonised standards for wireless LANs and short-range devices."""

from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.caps.rows import CapRow, NamedCap

_RULE_SETS = ("icnirp-1998", "icnirp-2020")
_POWER_CONTROL_NOTE = "From 5250 MHz, EN 301 893 allows 3 dB less to a device without transmit power control."


def _short_range(low_mhz: float, high_mhz: float, erp_mw: float) -> CapRow:
    """Return a row of EN 300 220-2, with a note that its limit on duty is not checked."""
    note = "EN 300 220-2 also limits the duty cycle, which is not judged."
    return CapRow(Span(low_mhz, high_mhz), "ERP", decibels(erp_mw), "EN 300 220-2", note=note)


CAPS = (
    NamedCap(
        "eu-wlan",
        "Wi-Fi, and other wideband data at 2.4 GHz",
        _RULE_SETS,
        "quoted",
        (
            CapRow(Span(2400, 2483.5), "EIRP", 20, "EN 300 328"),
            CapRow(Span(5150, 5250), "EIRP", 23, "EN 301 893"),
            CapRow(Span(5250, 5350), "EIRP", 23, "EN 301 893", note=_POWER_CONTROL_NOTE),
            CapRow(Span(5470, 5725), "EIRP", 30, "EN 301 893", note=_POWER_CONTROL_NOTE),
            CapRow(Span(5725, 5875), "EIRP", decibels(25), "Decision 2006/771/EC"),
            CapRow(Span(5945, 6425), "EIRP", 23, "EN 303 687", note="From 5945 MHz the cap is for indoor use."),
        ),
    ),
    NamedCap(
        "eu-srd",
        "Short-range devices at 433 and 868 MHz",
        _RULE_SETS,
        "quoted",
        (
            _short_range(433.05, 434.79, 10),
            _short_range(863, 868.6, 25),
            _short_range(868.7, 869.2, 25),
            _short_range(869.4, 869.65, 500),
            _short_range(869.7, 870, 25),
        ),
    ),
)
