"""What we know of vendors' SDKs, whose headers a reference's files do not hold."""

# `wifi_power_t` of Arduino for the ESP32, in quarters of a dBm.
CONSTANTS = {
    f"WIFI_POWER_{level}dBm": round(4 * float(level.replace("MINUS_", "-").replace("_", ".")))
    for level in ("21", "20_5", "20", "19_5", "19", "18_5", "17", "15", "13", "11", "8_5", "7", "5", "2", "MINUS_1")
}
# The lowest and highest first argument that a call takes. It fails on any other, and the radio keeps its full power.
# Arduino's method hands its argument straight to ESP-IDF's function.
ARGUMENT_RANGES = dict.fromkeys(("esp_wifi_set_max_tx_power", "WiFi.setTxPower"), (8, 84))
