"""Pure formulas. Every name carries its unit."""

import math
from collections.abc import Sequence
from typing import Literal

Reflection = Literal["none", "ground", "full"]

DIPOLE_GAIN_DBI = 2.15
# 120 dB for microvolts, plus 10 log 30 from E = sqrt(30 P) / d, less 30 dB for milliwatts.
FIELD_TO_EIRP_DB = 104.771
FREE_SPACE_OHM = 377.0
LIGHT_CM_MHZ = 29_979.2458
W_M2_PER_MW_CM2 = 10.0
# What a reflected wave multiplies the density by: 1.6 or 2 times the field (FCC OET Bulletin 65, equations 7 and 6).
REFLECTION_FACTORS: dict[Reflection, float] = {"none": 1.0, "ground": 2.56, "full": 4.0}
# Relative float noise that a verdict forgives, so that a value equal to its limit passes.
SLACK = 1e-9
SLACK_DB = 10 * math.log10(1 + SLACK)


def linear(value_db: float) -> float:
    """Convert dBm to mW, or dB to a factor."""
    return math.pow(10, value_db / 10)


def decibels(value: float) -> float:
    """Convert mW to dBm, or a factor to dB."""
    return 10 * math.log10(value)


def margin_db(ratio: float) -> float:
    """Return how far a value lies below its limit in dB, given the value divided by the limit."""
    return 0.0 if abs(ratio - 1) <= SLACK else -10 * math.log10(ratio)


def at_most(value: float, limit: float) -> bool:
    """Tell whether a value is within a positive limit, forgiving float noise."""
    return value <= limit * (1 + SLACK)


def density_mw_cm2(eirp_mw: float, distance_cm: float) -> float:
    """Return the far-field power density at a distance from an antenna."""
    return eirp_mw / (4 * math.pi * distance_cm * distance_cm)


def erp_mw(eirp_mw: float) -> float:
    """Convert an EIRP to an ERP, which is relative to a half-wave dipole."""
    return eirp_mw / linear(DIPOLE_GAIN_DBI)


def eirp_from_field_dbm(field_dbuv_m: float, distance_m: float) -> float:
    """Return the EIRP that gives a field strength at a distance in free space."""
    return field_dbuv_m + 20 * math.log10(distance_m) - FIELD_TO_EIRP_DB


def plane_wave_w_m2(e_v_m: float, h_a_m: float) -> float:
    """Return the power density at which a plane wave first reaches the electric or the magnetic field limit."""
    return min(e_v_m**2 / FREE_SPACE_OHM, FREE_SPACE_OHM * h_a_m**2)


def reactive_range_cm(frequency_mhz: float) -> float:
    """Return the wavelength divided by 2 pi. Closer than this, the far-field formula is only an estimate."""
    return LIGHT_CM_MHZ / frequency_mhz / (2 * math.pi)


def directional_gain_dbi(chains_dbi: Sequence[float], correlated: bool, min_streams: int | None) -> float:
    """Return the gain of several chains, to apply to their total power (FCC KDB 662911 D01)."""
    chains = len(chains_dbi)
    if chains == 1:
        return chains_dbi[0]
    if not correlated:
        return decibels(sum(map(linear, chains_dbi)) / chains)
    coherent_dbi = decibels(sum(linear(gain_dbi / 2) for gain_dbi in chains_dbi) ** 2 / chains)
    return min(coherent_dbi, max(chains_dbi) + decibels(chains / (min_streams or 1)))


def round_half_up(value: float, decimals: int = 0) -> float:
    """Round a half upward, as regulations do.

    Float noise is forgiven: 9.5 mW comes back from dBm as 9.4999..., and still rounds to 10.
    """
    scale = 10.0**decimals
    return math.floor(value * scale * (1 + SLACK) + 0.5) / scale
