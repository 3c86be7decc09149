"""The worst window against a slide over the bursts, and LoRa's airtime against published figures."""

from itertools import pairwise, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_rfmpe.core.timing import LoraPacket, worst_window_duty


@pytest.mark.parametrize(
    ("airtime_s", "every_s", "window_s", "duty"),
    [
        (0.4, 10, 360, 36 * 0.4 / 360),
        (2, 100, 360, 4 * 2 / 360),
        (18, 3600, 360, 18 / 360),
        (18, 3600, 3600, 18 / 3600),
        (100, 300, 360, (100 + 60) / 360),
        (400, 3600, 360, 1),
        (3, 2, 360, 1),
        (2, 2, 360, 1),
    ],
)
def test_the_worst_window(airtime_s, every_s, window_s, duty):
    assert worst_window_duty(airtime_s, every_s, window_s) == pytest.approx(duty)


@given(st.integers(1, 60), st.integers(1, 150), st.integers(1, 120), st.sampled_from([1, 0.1, 0.003]))
def test_no_window_that_slides_over_the_bursts_holds_more_or_less(airtime, every, window, tick_s):
    on_air = [tick % every < airtime for tick in range(every + window)]
    fullest = max(sum(on_air[start : start + window]) for start in range(every))
    assert worst_window_duty(airtime * tick_s, every * tick_s, window * tick_s) == pytest.approx(fullest / window)


# Semtech's calculator as micropython-lib records it, and the tests of lora-rs.
@pytest.mark.parametrize(
    ("packet", "airtime_ms"),
    [
        (LoraPacket(7, 125, 38), 82.176),
        (LoraPacket(9, 125, 38), 267.264),
        (LoraPacket(11, 125, 38), 1069.056),
        (LoraPacket(12, 125, 38), 1974.272),
        (LoraPacket(12, 500, 1), 206.848),
        (LoraPacket(12, 500, 192), 1476.608),
        (LoraPacket(8, 125, 10, coding_rate=6, preamble_symbols=12, has_header=False), 86.528),
        (LoraPacket(5, 500, 1, preamble_symbols=2), 1.68),
        (LoraPacket(5, 125, 253, coding_rate=8, preamble_symbols=12, has_header=False), 213.568),
    ],
)
def test_published_airtimes(packet, airtime_ms):
    assert 1000 * packet.airtime_s == pytest.approx(airtime_ms, abs=1e-9)


def test_sf6_takes_the_longer_of_the_two_formulas():
    # 3 bytes are 36 bits by one formula and 44 by the other: two blocks of 24 either way.
    assert LoraPacket(6, 125, 3).symbols == 8 + 14.25 + 2 * 5
    # 4 bytes are 44 and 52 bits: two blocks, and three.
    assert LoraPacket(6, 125, 4).symbols == 8 + 12.25 + 3 * 5


def test_the_low_data_rate_optimisation_follows_the_length_of_a_symbol():
    bits = 8 * 38 + 16 + 20 + 8 - 4 * 12
    assert bits == 300
    assert LoraPacket(12, 250, 38).symbols == 8 + 12.25 + 5 * 8  # 300 bits in blocks of 40
    assert LoraPacket(12, 251, 38).symbols == 8 + 12.25 + 5 * 7  # and of 48


def test_a_crc_takes_16_bits_and_an_empty_packet_takes_no_block():
    assert LoraPacket(7, 125, 12, has_crc=False).symbols == LoraPacket(7, 125, 10).symbols == 8 + 12.25 + 5 * 4
    assert LoraPacket(12, 125, 0, has_header=False, has_crc=False).symbols == 8 + 12.25


def test_a_higher_spreading_factor_or_a_narrower_channel_is_never_shorter():
    """The worst of several matches in firmware is picked by this."""
    widths_khz = [1625, 500, 250, 125, 62.5, 31.25, 15.6, 7.8]
    for payload, rate, preamble in product(range(0, 256, 5), (5, 8), (1, 8)):
        grid = [[LoraPacket(sf, khz, payload, rate, preamble).airtime_s for sf in range(5, 13)] for khz in widths_khz]
        assert all(first < second for line in (*grid, *zip(*grid, strict=True)) for first, second in pairwise(line))
