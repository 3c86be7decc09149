"""The keys whose meaning we know, from their vendors' sources and manuals."""

import re
from typing import NamedTuple

from pytest_rfmpe.core.text import wildcard


class KnownKey(NamedTuple):
    """A vendor's key, and what a reference needs to read it."""

    # As a reference spells it, so it may hold a wildcard or be a regular expression.
    key: str
    vendor: str
    # Words that tell its radio and band. Without any, those are guessed from the file.
    band: str = ""
    unit: str = "dBm"
    offset: str = ""
    default: str = ""
    # A warning about what the value does not show.
    caveat: str = ""
    # Only where the key is a regular expression: the words that people know it by.
    name: str = ""
    # The section that it stands in, where other sections have a key of the same name.
    within: str = ""
    # A file whose path and text match these patterns has the setting, at its default if the key is absent.
    implied_by: tuple[str, str] | None = None
    # The build copies it from another key, which is the one to read.
    is_copy: bool = False
    # A pattern for the paths of the only files in which the key has this meaning.
    only_in: str = ""
    # Only for a function: which argument is the power, counting from 1.
    argument: int = 1


NUMBER = r"(?P<value>[-\w.(]+)"
_LABEL = "rf_power is only a label: watch the file too, for pa_gain and pwr_idx"
_AMPLIFIER = "add 'offset' if an amplifier follows"
_NVRAM = "0.25 dBm"
_ZEPHYR_CHOSEN = "(?m)^CONFIG_BT_CTLR_TX_PWR_.*=y"

KNOWN = (
    KnownKey(
        "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER",
        "ESP-IDF",
        "wifi",
        default="20 dBm",
        implied_by=(r"(?:^|/)sdkconfig(?:\.defaults[^/]*)?$", ""),
    ),
    KnownKey("CONFIG_ESP32_PHY_MAX_WIFI_TX_POWER", "ESP-IDF", "wifi", default="20 dBm", is_copy=True),
    KnownKey("CONFIG_ESP*_PHY_MAX_TX_POWER", "ESP-IDF", "wifi", default="20 dBm", is_copy=True),
    # An index into steps of 3 dB, in which 11 is +9 dBm.
    KnownKey("CONFIG_BT_CTRL_DFT_TX_POWER_LEVEL_EFF", "ESP-IDF", "ble", "3 dBm", offset="-24 dB"),
    KnownKey("CONFIG_BT_LE_DFT_TX_POWER_LEVEL_DBM_EFF", "ESP-IDF", "ble"),
    KnownKey(
        r"""^\s+output_power:\s*["']?(?P<value>[0-9.]+)""",
        "ESPHome",
        "wifi",
        default="20.5 dBm",
        name="output_power",
        within="wifi",
        implied_by=(r"\.ya?ml$", r"(?ms)\A(?=.*^esp(?:home|32|8266):).*^wifi:"),
    ),
    KnownKey("cc1101.output_power", "ESPHome", "cc1101"),
    KnownKey("cc1101.*.output_power", "ESPHome", "cc1101"),
    KnownKey("CONFIG_BT_CTLR_TX_PWR_ANTENNA", "Zephyr", "ble"),
    KnownKey("CONFIG_BT_CTLR_TX_PWR_DBM", "Zephyr", "ble", is_copy=True),
    KnownKey("CONFIG_BT_CTLR_TX_PWR_*", "Zephyr", "ble", caveat=_AMPLIFIER, implied_by=("", _ZEPHYR_CHOSEN)),
    KnownKey("CONFIG_OPENTHREAD_DEFAULT_TX_POWER", "Zephyr", "openthread"),
    KnownKey("CONFIG_NET_CONFIG_IEEE802154_RADIO_TX_POWER", "Zephyr", "openthread"),
    KnownKey("wifi-max-tx-pwr-2g*", "nRF70", "wifi 2g"),
    KnownKey("wifi-max-tx-pwr-5g*", "nRF70", "wifi 5g"),
    KnownKey("maxp2g*", "Broadcom", "wifi 2g", _NVRAM),
    KnownKey("maxp5g*", "Broadcom", "wifi 5g", _NVRAM),
    KnownKey("maxp6g*", "Broadcom", "wifi 6g", _NVRAM),
    KnownKey("pa0maxpwr", "Broadcom", "wifi 2g", _NVRAM),
    KnownKey(rf"\btxpower\s+(?:fixed|limit)\s+{NUMBER}", "iw", "wifi", "0.01 dBm", name="txpower"),
    KnownKey(rf"^target_power=\w+,\d+,\d+,{NUMBER}", "OpenThread", "openthread", "0.01 dBm", name="target_power"),
    KnownKey("OPENTHREAD_CONFIG_DEFAULT_TRANSMIT_POWER", "OpenThread", "openthread"),
    KnownKey("SL_BT_CONFIG_MAX_TX_POWER", "Silicon Labs", "ble", "0.1 dBm"),
    # The step is that of `setBluetoothTxPowerCap` in Android's interface `hardware.google.bluetooth.sar`.
    KnownKey("BluetoothPower", "Android", "ble", "0.25 dBm", only_in=r"(?:^|/)bluetooth_power_limits[^/]*\.csv$"),
    KnownKey("*.tx_gain_lut.*.rf_power", "Semtech", "lora", caveat=_LABEL),
    KnownKey("*.tx_lut_*.rf_power", "Semtech", "lora", caveat=_LABEL),
    KnownKey("TX_OUTPUT_POWER", "Semtech", "lora", caveat=_AMPLIFIER),
    KnownKey("LORA_TX_POWER", "MeshCore", "lora", caveat=_AMPLIFIER),
    KnownKey("MAX_LORA_TX_POWER", "MeshCore", "lora", caveat=_AMPLIFIER),
    KnownKey("*SX126X_MAX_POWER", "Meshtastic", "lora", default="22 dBm", caveat=_AMPLIFIER),
)  # fmt: skip
# Functions that take the power as an argument.
KNOWN_CALLS = (
    KnownKey("esp_wifi_set_max_tx_power", "ESP-IDF", "wifi", "0.25 dBm"),
    KnownKey("WiFi.setTxPower", "Arduino", "wifi", "0.25 dBm"),
    KnownKey("sd_ble_gap_tx_power_set", "Nordic", "ble", caveat=_AMPLIFIER, argument=3),
)
# Without the option, a radio sends all that its region allows.
OPENWRT = KnownKey("txpower", "OpenWrt", "wifi", default="30 dBm")
NXP = KnownKey("TLVPwr", "NXP", "wifi", caveat="a table goes on the radio, beside its 'bands' and 'tolerance'")


def known_as(key: str, file: str) -> KnownKey | None:
    """Return the known key that a name in a file matches, ignoring any radio's prefix such as `0:`."""
    bare_key = key.replace("/", ":").rpartition(":")[2]
    matching = (known for known in KNOWN if not known.name and wildcard(known.key)(bare_key))
    return next((known for known in matching if re.search(known.only_in, file)), None)


def implied_keys(file: str, text: str) -> list[KnownKey]:
    """Return the known keys that apply to a file of this kind, even if it does not state them."""
    return [known for known in KNOWN if known.implied_by and all(map(re.search, known.implied_by, (file, text)))]
