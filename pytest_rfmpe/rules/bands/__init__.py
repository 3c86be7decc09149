"""What the name of a band, or the number of a Wi-Fi channel, says about frequency."""

from pytest_rfmpe.rules.bands.channels import (
    channel_number,
    channel_overlaps,
    has_wifi_channels,
    wifi_channels,
    wifi_range,
)
from pytest_rfmpe.rules.bands.lookup import NamedBand
from pytest_rfmpe.rules.bands.names import named, technology, well_known
from pytest_rfmpe.rules.bands.tokens import CELLULAR, Technology

__all__ = [
    "CELLULAR",
    "NamedBand",
    "Technology",
    "channel_number",
    "channel_overlaps",
    "has_wifi_channels",
    "named",
    "technology",
    "well_known",
    "wifi_channels",
    "wifi_range",
]
