"""What `rfmpe init FILE` makes of firmware files. The powers are worked out from the vendors' units."""

import pytest
from support import db

ESP = "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER"
UCI = """\
config wifi-device 'radio0'
\toption band '2g'
\toption txpower '17'

config wifi-iface 'default_radio0'
\toption device 'radio0'

config wifi-device
\toption hwmode '11a'
"""
SEMTECH = (
    '{"SX130x_conf": {"radio_0": {"tx_gain_lut": [{"rf_power": 12, "pa_gain": 0}, {"rf_power": 27, "pa_gain": 1}]}}}'
)
SX1301 = '{"SX1301_conf": {"tx_lut_0": {"rf_power": -6, "pa_gain": 3}, "tx_lut_1": {"rf_power": 25, "pa_gain": 3}}}'
NRF70 = "&nrf70 { wifi-max-tx-pwr-2g-dsss = <21>; wifi-max-tx-pwr-5g-low-mcs0 = <13>; };"
NVRAM = "maxp2ga0=72\nmaxp5ga0=60\nmaxp5gha0=64\ntxchain=1\ntxpwrbckof=6\n"
BUILDS = "[env:a]\nbuild_flags = -D LORA_TX_POWER=14\n[env:b]\nbuild_flags = -DLORA_TX_POWER=22\n"
MODULES = "module,max_tx_power,start_channel\nheron,78,1\nwren,60,1\n"
# The file, its text, and the power of each radio and band.
FILES = [
    ("sdkconfig", f"CONFIG_FREERTOS_HZ=100\n{ESP}=17\nCONFIG_ESP_PHY_MAX_TX_POWER=17\n", {"wifi:2.4g": 17}),
    ("sdkconfig", "CONFIG_ESP32_PHY_MAX_WIFI_TX_POWER=15\n", {"wifi:2.4g": 15}),
    ("sdkconfig.defaults", "CONFIG_FREERTOS_HZ=100\n", {"wifi:2.4g": 20}),
    ("sdkconfig", "CONFIG_BT_CTRL_DFT_TX_POWER_LEVEL_EFF=11\n", {"wifi:2.4g": 20, "ble:2.4g": 9}),
    ("prj.conf", "CONFIG_BT=y\nCONFIG_BT_CTLR_TX_PWR_MINUS_4=y\n", {"ble:2.4g": -4}),
    ("prj.conf", "CONFIG_BT_CTLR_TX_PWR_ANTENNA=16\n", {"ble:2.4g": 16}),
    ("prj.conf", "CONFIG_OPENTHREAD_DEFAULT_TX_POWER=0\n", {"openthread:2.4g": 0}),
    ("b.overlay", NRF70, {"wifi:2.4g": 21, "wifi:5g": 13}),
    ("nvram.txt", NVRAM, {"wifi:2.4g": 18, "wifi:5g": 16}),
    ("board.txt", "maxp2ga0=80\nmaxp2ga1=76\n", {"wifi:2.4g": 20 + db(2)}),
    ("nvram.txt", "maxp6ga0=40\ntxchain=0x7\n", {"wifi:6g": 10 + db(3)}),
    ("nvram.txt", "0:maxp2ga0=80\n1:maxp5ga0=60\n", {"wifi-0:2.4g": 20, "wifi-1:5g": 15}),
    ("wireless", UCI, {"wifi-radio0:2.4g": 17, "wifi-1:5g": 30}),
    ("up.sh", "iw dev wlan0 set txpower fixed 1500\n", {"wifi:2.4g": 15}),
    ("up.sh", "iw dev wlan0 set txpower fixed 0\n", {"wifi:2.4g": 30}),
    ("plug.yaml", "esphome: {name: plug}\nwifi:\n  ssid: !secret ssid\n  output_power: 8.5dB\n", {"wifi:2.4g": 8.5}),
    ("plug.yaml", "wifi:\n  ssid: home\nesp32: {board: esp32dev}\n", {"wifi:2.4g": 20.5}),
    ("global_conf.json.sx1250.US915", SEMTECH, {"lora:us915": 27}),
    ("global_conf.json", SX1301, {"lora:ism": 25}),
    ("openthread.conf", "target_power=ETSI,11,26,1000\ntarget_power=FCC,11,14,1700\n", {"openthread:2.4g": 17}),
    ("platformio.ini", BUILDS, {"lora:ism": 22}),
    ("heron.ini", "[env:a]\nbuild_flags =\n  -D LORA_POWER=10\n", {"lora:ism": 10}),
    ("Makefile", "CFLAGS += -DRADIO_TX_POWER=13\n", {"radio:main": 13}),
    ("CMakeLists.txt", "add_definitions(-DBLE_TX_POWER=4)\n", {"ble:2.4g": 4}),
    ("hat.yaml", "Lora:\n  SX126X_MAX_POWER: 8\n  TX_GAIN_LORA: [12, 11]\n", {"lora:ism": 20}),
    ("radio.h", "#define EU868_TX_POWER 14\n#define PA_GAIN_DB 6\n", {"lora:eu868": 20}),
    ("radio.h", "#define BLE_TX_POWER 4\n#define BLE_MAX_TX_POWER 4\n#define FEM_GAIN 10\n", {"ble:2.4g": 14}),
    ("a.h", "#define BLE_TX_POWER 4\n#define LORA_POWER 9\n#define PA_GAIN 6\n", {"ble:2.4g": 4, "lora:ism": 15}),
    ("nvram.txt", "# txchain=1\nmaxp2ga0=80\nmaxp2ga1=80\n", {"wifi:2.4g": 20 + db(2)}),
    ("radio.h", "#if A\n#define TX_POWER 5\n#else\n#define TX_POWER 14\n#endif\n", {"radio:main": 14}),
    ("main.c", "void f(void) { esp_wifi_set_max_tx_power(34); }\n", {"wifi:2.4g": 8.5}),
    ("node.ino", "#include <LoRa.h>\nvoid setup() { LoRa.setTxPower(17); }\n", {"lora:ism": 17}),
    ("node.ino", "void setup() { WiFi.setTxPower(WIFI_POWER_8_5dBm); }", {"wifi:2.4g": 8.5}),
    ("gate.yaml", "esp32: {}\nwifi:\n  ssid: a\ncc1101:\n  output_power: 5\n", {"wifi:2.4g": 20.5, "sub-ghz:ism": 5}),
    ("gate.yaml", "cc1101:\n- output_power: 11\nwifi:\n  output_power: 9dB\n", {"wifi:2.4g": 9, "sub-ghz:ism": 11}),
    ("lora.cpp", "#define LEVEL 13\nvoid f() { radio->setOutputPower(LEVEL); }", {"lora:ism": 13}),
    ("net.h", "#define WIFI_TX_POWER WIFI_POWER_8_5dBm\n", {"wifi:2.4g": 8.5}),
    ("main.rs", "fn f() { unsafe { esp_wifi_set_max_tx_power(34) }; }\n", {"wifi:2.4g": 8.5}),
    ("radio.rs", "const LORA_MAX_TX_POWER: i8 = 14;\n", {"lora:ism": 14}),
    ("code.py", "rfm9x.tx_power = 23\n", {"lora:ism": 23}),
    ("radio.txt", "tx_power=12\n", {"radio:main": 12}),
    ("modules.csv", MODULES, {"radio:main": 19.5}),
    ("my radio/it's #1.h", "#define TX_POWER 12\n", {"radio:main": 12}),
]  # fmt: skip
# A definition, and the highest power that it could well stand for.
UNITS = [
    ("TX_POWER 20", 20),
    ("TX_POWER -8", -8),
    ("TX_POWER 78", 19.5),
    ("TX_POWER 60", 30),
    ("TX_POWER 500", db(500)),
    ("TX_POWER_MW 5", db(5)),
    ("TX_POWER_QDBM 40", 10),
    ("TX_POWER_MBM 1400", 14),
    ("TX_POWER_DBM 0", 0),
    ("MAX_ERP_DBM 14", 16.15),
    ("BLE_TX_POWER 4", 4),
    ("TX_POWER 4 // dBm", 4),
    ("TX_POWER 25 /* in mW */", db(25)),
    # Codes, for which 1 W stands in.
    ("TX_POWER 0", 30),
    ("TX_POWER 5 // 5 = 14 dBm", 30),
    ("TX_POWER 0x1f", 30),
    ("TX_POWER 127", 30),
    ("TX_POWER_INDEX 12", 30),
]


def powers(bench):
    """Without the placeholder of 1 dB for the tolerance."""
    results = [
        result for result in bench.results(bench.read("rfmpe.yaml").encode()).values() if result.kind == "exposure"
    ]
    return {f"{result.radio}:{result.band}": result.power_dbm - 1 for result in results}


@pytest.mark.parametrize(("name", "text", "expected"), FILES)
def test_a_file_is_read_as_it_stands(bench, name, text, expected):
    bench.write(name, text.encode())
    done = bench.rfmpe("init", name)
    assert done.status == 0, done.out + done.err
    assert powers(bench) == pytest.approx(expected)


@pytest.mark.parametrize(("definition", "dbm"), UNITS)
def test_a_unit_is_guessed_high_and_marked(bench, definition, dbm):
    bench.write("config.h", f"#define {definition}\n")
    assert bench.rfmpe("init", "config.h").status == 0
    assert list(powers(bench).values()) == pytest.approx([dbm])
    guesses = [
        line for line in bench.read("rfmpe.yaml").splitlines() if line.split(":")[0].strip() in ("unit", "values")
    ]
    assert guesses and all("# CHANGE" in line for line in guesses)


@pytest.mark.parametrize(
    ("text", "lowest_mhz"),
    [
        ("", 300),
        ("// Unlike Wi-Fi\n", 300),
        ("#include <WiFi.h>\n#include <RadioLib/SX1262.h>\n#define LORA_SF 7\n", 433),
        ("#include <WiFi.h>\n#define WIFI_CHANNEL 6\n", 2400),
    ],
)
def test_a_band_is_above_1_ghz_only_on_good_evidence(bench, text, lowest_mhz):
    bench.write("config.h", f"{text}#define TX_POWER 20\n")
    bench.rfmpe("init", "config.h")
    assert f"frequency: {lowest_mhz}-" in bench.read("rfmpe.yaml")


def test_a_call_in_c_is_read_as_a_call(bench):
    bench.write("wifi.c", "void f(void) { esp_wifi_set_max_tx_power(13 * 4); }\n")
    assert "power: {file: wifi.c, call: esp_wifi_set_max_tx_power, unit: 0.25 dBm}" in bench.rfmpe("find").out


def test_two_radios_with_one_method_name_are_told_apart(bench):
    bench.write("node.ino", "void f() {\nWiFi.setTxPower(44);\nLoRa.setTxPower(17);\n}")
    out = bench.rfmpe("find").out
    assert "call: WiFi.setTxPower, unit: 0.25 dBm}" in out and "call: LoRa.setTxPower, unit: dBm}" in out


def test_a_known_key_does_not_hide_a_stronger_one(bench):
    bench.write("config.h", "#define TX_OUTPUT_POWER 14\n#define LORA_TX_POWER_MAX 22\n#define LORA_IDLE_PWR 9\n")
    bench.rfmpe("init", "config.h")
    results = bench.results(bench.read("rfmpe.yaml").encode()).values()
    assert {result.mode: result.power_dbm for result in results} == {"tx_output_power": 15, "lora_tx_power_max": 23}


def test_the_radios_of_a_router_are_summed(bench):
    bench.write("wireless", UCI)
    assert "colocation[wifi-1+wifi-radio0]" in bench.rfmpe("init", "wireless").out.replace(
        "wifi-radio0+wifi-1", "wifi-1+wifi-radio0"
    )


def test_what_is_offered_works_when_uncommented(bench):
    bench.write(
        "platformio.ini", "[env:us915]\nbuild_flags = -D WIFI_TX_POWER=14\n[env:b]\nbuild_flags = -DWIFI_TX_POWER=22\n"
    )
    bench.rfmpe("init", "platformio.ini")
    for key in ("caps", "within", "watch"):
        bench.edit("rfmpe.yaml", f"# {key}:", f"{key}:")
    assert bench.rfmpe("review").status == 0
    out = bench.rfmpe("check", "-v", "--json=out.json").out
    assert "cap[wifi:2.4g:all:wifi]" in out and "watch[platformio.ini]" in out
    assert '"power_dbm": 15' in bench.read("out.json")


@pytest.mark.parametrize(
    ("name", "old", "new", "says"),
    [
        ("a.ino", b"rf.setTxPower(RF_8_5dBm);\n", b"rf.setTxPower(RF_19_5dBm);\n", "a.ino:1"),
        ("sdkconfig", f"{ESP}=8\n".encode(), f"{ESP}=18\n".encode(), "Kconfig may drop"),
        ("prj.conf", b"CONFIG_BT_CTLR_TX_PWR_DYNAMIC_CONTROL=y\n", b"CONFIG_BT_CTLR_TX_PWR_PLUS_8=y\n", "at run time"),
        ("a.py", b"tx_power = 9\ntx_power = (x)\n", b"tx_power = 9\ntx_power = (y)\n", "a.py:1"),
        ("wifi.clm_blob", b"\x01\x02\x00\xff", b"\x01\x03\x00\xff", "a binary file"),
    ],
)
def test_a_file_that_no_reference_reads_is_watched(bench, name, old, new, says):
    bench.write(name, old)
    done = bench.rfmpe("init", name)
    assert done.status == 0 and "No reference can read" in done.out and says in done.out
    assert bench.rfmpe("check").status == 0
    bench.write(name, new)
    assert bench.rfmpe("check").status == 1


@pytest.mark.parametrize("heading", ["Band,Mode,Max power (dBm)", "band,mode,tx_power_dbm"])
def test_a_tune_up_table_stays_one(bench, heading):
    bench.write("t.csv", f"{heading}\nLTE B2,QPSK,24\n")
    bench.rfmpe("init", "t.csv")
    assert "table:" in bench.read("rfmpe.yaml")
