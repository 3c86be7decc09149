"""Works out how wide an emission is, for the named caps: from a setting, a table's column or the name of its mode."""

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.manifest.scopes import Scope
from pytest_rfmpe.model.combinations import DEFAULT_WIDTH, Width
from pytest_rfmpe.rules.bands.channels import WIFI_CHANNEL_MHZ, channel_width_mhz
from pytest_rfmpe.rules.bands.widths import named_widths


def _stated_mhz(scope: Scope) -> float | None:
    """Return the `bandwidth` in force, or else that of the mode's LoRa packets."""
    stated_mhz: float | None = scope.values.get("bandwidth")
    if stated_mhz is None and (timing := scope.duty.timing) and timing.lora:
        return timing.lora.bandwidth_khz / 1000
    return stated_mhz


def declared_width(mode: str, scope: Scope, row_mhz: float | None = None) -> Width:
    """Return the width that a table's row gives, or else the stated one, or else the one in the mode's name."""
    named = named_widths(mode)
    if row_mhz is not None:
        # A table's column gives the width of the channel, of which a resource unit is only a part.
        if named and named.unit_mhz and named.unit_mhz < row_mhz:
            return Width(named.unit_mhz, "named", row_mhz)
        return Width(row_mhz, "stated", row_mhz)
    if stated_mhz := _stated_mhz(scope):
        return Width(stated_mhz, "stated", stated_mhz)
    return Width(named.narrowest_mhz, "named", named.widest_mhz) if named else DEFAULT_WIDTH


def emission_width(mode: str, scope: Scope, span: Span, is_wifi_channel: bool, row_mhz: float | None = None) -> Width:
    """Return the width of a mode's emission at a frequency. `row_mhz` is the one in a table's column, if any.

    Labs list a wide channel under its centre or under one of its 20 MHz channels. Only the first says where it lies.
    """
    width = declared_width(mode, scope, row_mhz)
    if not (is_wifi_channel or (width.source == "named" and channel_width_mhz(span.low_mhz))):
        return width
    channel_mhz = channel_width_mhz(span.low_mhz)
    is_at_centre = channel_mhz <= width.occupied_mhz
    return width._replace(occupied_mhz=max(channel_mhz if is_at_centre else 0, WIFI_CHANNEL_MHZ))
