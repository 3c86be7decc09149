"""Finds where source starts a radio. One that runs at its SDK's default power has no setting by which to find it."""

import re
from collections.abc import Iterator

from pytest_rfmpe.syntax.languages import language_of

# The calls by which Arduino, ESP-IDF, Zephyr, Nordic's SDK and the common LoRa libraries start each kind of radio.
_STARTING_CALLS = {
    "wifi": "WiFi.begin WiFi.softAP esp_wifi_start esp_now_init",
    "ble": "BLEDevice::init BLE.begin Bluefruit.begin bt_enable nimble_port_init esp_bt_controller_enable "
    "nrf_sdh_ble_enable",
    "lora": "LoRa.begin LMIC_reset LoRaMacInitialization",
}
_COMMENT = re.compile(rb"//|/\*|^\s*\*")


def _lines_that_call(function: str, data: bytes) -> Iterator[int]:
    """Yield the number of each line that calls a function outside a comment."""
    for call in re.finditer(re.escape(function.encode()) + rb"\s*\(", data):
        if not _COMMENT.search(data[data.rfind(b"\n", 0, call.start()) + 1 : call.start()]):
            yield data.count(b"\n", 0, call.start()) + 1


def started_radios(file: str, data: bytes) -> Iterator[tuple[str, int]]:
    """Yield each kind of radio that a C or C++ file starts, with the first line that does."""
    if language_of(file) != "c" or file.endswith(".h"):
        return
    for radio, functions in _STARTING_CALLS.items():
        if lines := [line for function in functions.split() for line in _lines_that_call(function, data)]:
            yield radio, min(lines)
