"""Europe: the power limits of the harmonised standards for wireless LANs and short-range devices."""

from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.caps.rows import CapRow, NamedCap

_RULE_SETS = ("icnirp-1998", "icnirp-2020")
_POWER_CONTROL_NOTE = "From 5250 MHz, EN 301 893 allows 3 dB less to a device without transmit power control."
_INDOOR_NOTE = "From 5945 MHz the cap is for indoor use."
_POLITE_NOTE = (
    "The duty is not judged. EN 300 220-2 limits it unless the device listens before it talks; if it does not, "
    "name eu-srd-duty."
)
_SHARED_DUTY_NOTE = "Modes that share a band of EN 300 220-2 add up their duties. Each is judged alone here."


def _wireless_lan(span: Span, eirp_dbm: float, dbm_per_mhz: float, standard: str, note: str | None = None) -> CapRow:
    """Return a row that limits both the EIRP and the EIRP in each MHz."""
    return CapRow(span, "EIRP", eirp_dbm, standard, density_dbm_mhz=dbm_per_mhz, note=note)


def _short_range(low_mhz: float, high_mhz: float, erp_mw: float, max_duty: float | None = None) -> CapRow:
    """Return a row of EN 300 220-2, with or without its limit on duty."""
    note = _SHARED_DUTY_NOTE if max_duty else _POLITE_NOTE
    return CapRow(Span(low_mhz, high_mhz), "ERP", decibels(erp_mw), "EN 300 220-2", note=note, max_duty=max_duty)


CAPS = (
    NamedCap(
        "eu-wlan",
        "Wi-Fi, and other wideband data at 2.4 GHz that does not hop",
        _RULE_SETS,
        "quoted",
        (
            _wireless_lan(Span(2400, 2483.5), 20, 10, "EN 300 328"),
            _wireless_lan(Span(5150, 5250), 23, 10, "EN 301 893"),
            _wireless_lan(Span(5250, 5350), 23, 10, "EN 301 893", _POWER_CONTROL_NOTE),
            _wireless_lan(Span(5470, 5725), 30, 17, "EN 301 893", _POWER_CONTROL_NOTE),
            CapRow(Span(5725, 5875), "EIRP", decibels(25), "Decision 2006/771/EC"),
            _wireless_lan(Span(5945, 6425), 23, 10, "EN 303 687", _INDOOR_NOTE),
        ),
    ),
    NamedCap(
        "eu-hopping",
        "Frequency hopping at 2.4 GHz",
        _RULE_SETS,
        "quoted",
        (CapRow(Span(2400, 2483.5), "EIRP", 20, "EN 300 328"),),
    ),
    NamedCap(
        "eu-srd",
        "Short-range devices at 433 and 868 MHz that listen before they talk",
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
    NamedCap(
        "eu-srd-duty",
        "Short-range devices at 433 and 868 MHz that limit their duty",
        _RULE_SETS,
        "quoted",
        (
            _short_range(433.05, 434.79, 10, max_duty=0.1),
            _short_range(863, 865, 25, max_duty=0.001),
            _short_range(865, 868.6, 25, max_duty=0.01),
            _short_range(868.7, 869.2, 25, max_duty=0.001),
            _short_range(869.4, 869.65, 500, max_duty=0.1),
            _short_range(869.7, 870, 25, max_duty=0.01),
        ),
    ),
)
