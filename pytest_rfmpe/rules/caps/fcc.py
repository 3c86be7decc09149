"""United States: the power limits of 47 CFR parts 15, 22, 24, 27, 90 and 96."""

from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules.caps.rows import CapRow, NamedCap

# In dBm.
_1_W, _2_W, _250_MW = decibels(1000), decibels(2000), decibels(250)
_ISM_900, _ISM_2400, _ISM_5800 = Span(902, 928), Span(2400, 2483.5), Span(5725, 5850)

_PEAK_NOTE = "47 CFR 15.247(b)(1) and (2) limit the peak power, so the tune-up maximum must be a peak figure."
_INDOOR_NOTE = "From 5925 MHz the cap is that of 47 CFR 15.407 for low-power indoor devices."
_HAND_HELD_NOTE = "The cap of 3 W ERP is that for hand-held equipment; other equipment may be allowed more."


def _cap(name: str, title: str, *rows: CapRow) -> NamedCap:
    """Return a named cap of the FCC's, with its rows in order of frequency and `47 CFR` before each citation."""
    remark = "Read in copies of 2005 to 2024; later amendments are mostly unchecked."
    cited = tuple(row._replace(citation=f"47 CFR {row.citation}") for row in sorted(rows, key=lambda row: row.span))
    return NamedCap(name, title, ("fcc", "fcc-v06"), "text", cited, remark)


def _over_6_dbi(span: Span, power_dbm: float, paragraph: str, density_dbm_mhz: float | None = None) -> CapRow:
    """Return a row whose conducted limit falls by 1 dB for each dB of gain over 6 dBi."""
    return CapRow(span, "conducted", power_dbm, paragraph, gain_slope=1, density_dbm_mhz=density_dbm_mhz)


def _whole_channel_note(section: str, step_mhz: int) -> str:
    """Return the note for a limit per few MHz, which is applied to the whole channel to be safe."""
    return f"47 CFR {section} caps the power in any {step_mhz} MHz. That figure is taken for the whole channel."


_ANY_UNII_DEVICE = (
    _over_6_dbi(Span(5250, 5350), _250_MW, "15.407(a)(2)", 11),
    _over_6_dbi(Span(5470, 5725), _250_MW, "15.407(a)(2)", 11),
    _over_6_dbi(_ISM_5800, _1_W, "15.407(a)(3)(i)"),
)

CAPS = (
    _cap(
        "fcc-15.247",
        "Digital modulation, or hopping on 50 channels (75 at 2.4 GHz)",
        *(_over_6_dbi(span, _1_W, "15.247(b)(1) to (4)") for span in (_ISM_900, _ISM_2400, _ISM_5800)),
    ),
    _cap(
        "fcc-15.247-few-hops",
        "Hopping on fewer channels",
        _over_6_dbi(_ISM_900, _250_MW, "15.247(b)(2)")._replace(note=_PEAK_NOTE),
        _over_6_dbi(_ISM_2400, decibels(125), "15.247(b)(1)")._replace(note=_PEAK_NOTE),
        _over_6_dbi(_ISM_5800, _1_W, "15.247(b)(1)")._replace(note=_PEAK_NOTE),
    ),
    _cap(
        "fcc-15.247-p2p",
        "Fixed point-to-point links",
        _over_6_dbi(_ISM_900, _1_W, "15.247(b)(4)"),
        CapRow(_ISM_2400, "conducted", _1_W, "15.247(c)(1)(i)", gain_slope=1 / 3),
        CapRow(_ISM_5800, "conducted", _1_W, "15.247(c)(1)(ii)"),
    ),
    _cap(
        "fcc-15.407-ap",
        "U-NII access points",
        _over_6_dbi(Span(5150, 5250), _1_W, "15.407(a)(1)(i) and (ii)", 17),
        *_ANY_UNII_DEVICE,
        CapRow(Span(5850, 5895), "EIRP", 36, "15.407(a)(3)(ii)", density_dbm_mhz=20),
        CapRow(Span(5925, 7125), "EIRP", 30, "15.407(a)(5)", density_dbm_mhz=5, note=_INDOOR_NOTE),
    ),
    _cap(
        "fcc-15.407-client",
        "U-NII client devices",
        _over_6_dbi(Span(5150, 5250), _250_MW, "15.407(a)(1)(iv)", 11),
        *_ANY_UNII_DEVICE,
        CapRow(Span(5850, 5895), "EIRP", 30, "15.407(a)(3)(iii)", density_dbm_mhz=14),
        CapRow(Span(5925, 7125), "EIRP", 24, "15.407(a)(8)", density_dbm_mhz=-1, note=_INDOOR_NOTE),
    ),
    _cap(
        "fcc-cellular",
        "Cellular user equipment",
        CapRow(Span(663, 716), "ERP", decibels(3000), "27.50(c)(10)", note=_HAND_HELD_NOTE),
        CapRow(Span(776, 798), "ERP", decibels(3000), "27.50(b)(10) and 90.542(a)(7)", note=_HAND_HELD_NOTE),
        CapRow(Span(814, 824), "conducted", decibels(100_000), "90.635(b)"),
        CapRow(Span(824, 849), "ERP", decibels(7000), "22.913(a)(5)"),
        CapRow(Span(1695, 1780), "EIRP", _1_W, "27.50(d)(4)"),
        CapRow(Span(1850, 1915), "EIRP", _2_W, "24.232(c)"),
        CapRow(Span(2305, 2315), "EIRP", _250_MW, "27.50(a)(3)", note=_whole_channel_note("27.50(a)(3)", 5)),
        CapRow(Span(2496, 2690), "EIRP", _2_W, "27.50(h)(2)"),
        CapRow(Span(2496, 2690), "conducted", _2_W, "27.50(h)(2)"),
        CapRow(Span(3450, 3550), "EIRP", _1_W, "27.50(k)(3)"),
        CapRow(Span(3550, 3700), "EIRP", 23, "96.41(b)", note=_whole_channel_note("96.41(b)", 10)),
        CapRow(Span(3700, 3980), "EIRP", _1_W, "27.50(j)(3)"),
    ),
)
