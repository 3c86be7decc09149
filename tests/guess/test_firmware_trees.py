"""Which settings `rfmpe find` and `rfmpe init` take from a source tree, and which look-alikes they leave."""

import re
import zipfile

import pytest

from pytest_rfmpe.guess.firmware import inventory, scanning

WRAPPED = """\
#ifdef SMALL_ANTENNA
GLOBAL uint8_t txPower STARTS_AT(WIFI_POWER_8_5dBm);
#else
GLOBAL uint8_t txPower STARTS_AT(WIFI_POWER_18_5dBm);
#endif
"""
LIMITS = "Head,Cell,BluetoothPower\n0,0,60\n1,0,34\n"


def offered(bench):
    """Return the power that `find` reads for each name, or None for a code."""
    settings = re.findall(r"(?m)^\S+:\d+  (\S+) = .*(?:read as (\S+) dBm|a code for a power)", bench.rfmpe("find").out)
    return {name: float(dbm) if dbm else None for name, dbm in settings}


def chosen(bench, tree):
    """Write a tree, and return the files that the manifest from `init` reads."""
    for name, text in tree.items():
        bench.write(name, text)
    assert bench.rfmpe("init").status == 0
    return re.findall(r"(?m)^ +file: (.*)", bench.read("rfmpe.yaml"))


@pytest.mark.parametrize(
    "definition",
    [
        "IR12_POWER 0xFF30CF",
        "IR_TX_POWER 12",
        "RF_POWER_BUTTON 12",
        "ACTION_POWER 9",
        "LINK_TX_POWER_UNUSED (0x0F << 0)",
        "TX_POWER_NOT_SET 126",
        "USBD_CONFIG_MAX_POWER 100",
        "BLE_APPEARANCE_CYCLING_POWER_ID 1156",
        "MW_TO_DBM 10",
        "PWR_PULL_PA9 512",
    ],
)
def test_a_look_alike_is_not_offered(bench, definition):
    bench.write("radio/config.h", f"#define {definition}\n#define LORA_TX_POWER 14\n")
    assert offered(bench) == {"LORA_TX_POWER": 14}


@pytest.mark.parametrize(("path", "expected"), [("limits.h", {}), ("lora/limits.h", {"MAX_POWER": 30})])
def test_a_large_number_needs_a_sign_of_a_radio(bench, path, expected):
    bench.write(path, "#define MAX_POWER 1000\n")
    assert offered(bench) == expected


def test_a_small_number_needs_none(bench):
    bench.write("limits.h", "#define MAX_POWER 20\n")
    assert offered(bench) == {"MAX_POWER": 20}


@pytest.mark.parametrize(
    ("text", "dbm"),
    [
        ("#define TX_POWER 2000 // dBm * 100", 20),
        ("#define TX_POWER 2000 // 100 x dBm", 20),
        ("#define TX_POWER 120 // in 1/10 dBm", 12),
        ("#define TX_POWER 2000 // 20 dBm", 20),
        ("#define TX_POWER 28 // was 14 dBm", 28),
        ("#define TX_POWER 20 // into a quarter-wave whip", 20),
        ("// Sleeps for some tenths\n#define TX_POWER 20", 20),
        ("// In mBm\n#define TX_POWER 500", 5),
        ("int other; // In mBm\n#define TX_POWER 100", 25),
        ("#define TX_POWER_DBM_X10 85", 8.5),
        ("int txPowermBm = 1700;", 17),
        ("#define TX_POWER_MILLI_WATT 10", 10),
        ("#define TX_POWER_MILLI_WATT 1", 0),
        ("void set(int mbm);\n#define TX_POWER 2000", 20),
        ("void set(int mbm);\n#define TX_POWER 1000", 30),
        ("#define TX_POWER 2000", 33.01),
        ("#define TX_POWER -3000", None),
        ("#define TX_POWER (0x0F << 0)", None),
        ("#define TX_POWER 0xe4 // 25 mW", None),
        ("#define NRF_PA_LEVEL 1", None),
    ],
)
def test_a_unit_comes_from_the_nearest_clue(bench, text, dbm):
    bench.write("config.h", text + "\n")
    assert list(offered(bench).values()) == [dbm]


@pytest.mark.parametrize(
    ("text", "dbm"),
    [
        ("TXPOWER=2300\niw dev wlan0 set txpower fixed $TXPOWER", 23),
        ("iw dev wlan0 set txpower fixed 100", 1),
        ("iw dev wlan0 set txpower fixed 58", None),
    ],
)
def test_iw_takes_mbm_unless_the_number_is_too_small(bench, text, dbm):
    bench.write("up.sh", text + "\n")
    assert list(offered(bench).values()) == [dbm]


@pytest.mark.parametrize(
    ("name", "text", "dbm"),
    [
        ("a.h", WRAPPED, 18.5),
        ("a.c", "void f(void) { esb.tx_output_power = ESB_TX_POWER_4DBM; }", 4),
        ("a.c", "void f(void) { set_tx_power(CHIP_TXPOWER_Pos8dBm); }", 8),
        ("a.c", "void f(void) { set_tx_power(CHIP_TXPOWER_0dBm); }", 0),
        ("a.h", "#define RADIO_TX_POWER LEVEL_13_DBM", 13),
        ("a.c", "void f(void) { sd_ble_gap_tx_power_set(ROLE_ADV, handle, 4); }", 4),
        ("a.rs", "fn f() { unsafe { sd_ble_gap_tx_power_set(1, handle, 4) }; }", 4),
        ("bluetooth_power_limits_heron.csv", LIMITS, 15),
        # In another file the same heading has no known unit.
        ("bluetooth.csv", LIMITS, 30),
    ],
)
def test_a_vendors_way_to_state_a_power_is_read(bench, name, text, dbm):
    bench.write(name, text + "\n")
    assert list(offered(bench).values()) == [dbm]


@pytest.mark.parametrize("constant", ["LEVEL_8_5dBm", "LEVEL_MINUS_4_DBM", "LEVEL_Neg4dBm"])
def test_a_part_of_a_named_level_is_not_read(bench, constant):
    bench.write("a.c", f"void f(void) {{ set_tx_power({constant}); }}\n")
    assert offered(bench) == {}


@pytest.mark.parametrize("other", ["saved", "LEVEL_MAX", "LEVEL_3"])
def test_named_levels_are_read_only_if_every_value_is_one(bench, other):
    bench.write("a.c", f"void f(void) {{\n  set_tx_power(LEVEL_4DBM);\n  set_tx_power({other});\n}}\n")
    assert offered(bench) == {}


def test_a_variable_that_only_takes_a_constant_is_no_second_setting(bench):
    bench.write("a.h", "#define TX_POWER 14\nint tx_power = TX_POWER;\nint ble_tx_power = 14;\n")
    assert list(offered(bench)) == ["ble_tx_power", "TX_POWER"]


@pytest.mark.parametrize(
    ("name", "text", "old", "new"),
    [
        ("app/globals.h", WRAPPED, "18_5", "19_5"),
        ("app/globals.h", WRAPPED, "WIFI_POWER_8_5dBm", "WIFI_POWER_11dBm"),
        ("app/globals.h", WRAPPED, "WIFI_POWER_8_5dBm", "saved"),
        ("src/radio.h", "#define TX_POWER 14\n", "14", "15"),
        ("remote.h", "struct Settings { int8_t txPower = 10; };\n", "10", "12"),
        ("node/node.ino", "void setup() { LoRa.setTxPower(17); }\n", "17", "20"),
        ("ble.c", "void f(void) { set_tx_power(TXPOWER_Pos4dBm); }\n", "Pos4", "Pos8"),
        ("bluetooth_power_limits.csv", LIMITS, "34", "38"),
    ],
)
def test_what_init_chooses_stops_a_raise(bench, name, text, old, new):
    assert chosen(bench, {name: text}) == [name]
    assert bench.rfmpe("check").status == 0
    bench.edit(name, old, new)
    assert bench.rfmpe("check").status != 0


@pytest.mark.parametrize("other", ["extras/port/platformio.ini", "apps/factory/platformio.ini"])
def test_the_products_own_setting_beats_a_known_key_of_a_side_build(bench, other):
    tree = {"include/config.h": "#define CFG_LORA_PWR 20\n", other: "[env:a]\nbuild_flags = -DLORA_TX_POWER=22\n"}
    assert chosen(bench, tree) == ["include/config.h"]


@pytest.mark.parametrize(
    ("definition", "expected"),
    [("LORA_TEXT_DBM 10", []), ("LORA_TX_POWER 10", ["config.h"]), ("RF_POWER 10", ["config.h"])],
)
def test_a_figure_beside_a_better_named_code_is_not_chosen(bench, definition, expected):
    assert chosen(bench, {"config.h": f"#define CHIP_TX_POWER 5\n#define {definition}\n"}) == expected


def test_the_same_figure_is_chosen_where_the_code_is_in_another_file(bench):
    assert chosen(bench, {"config.h": "#define LORA_TEXT_DBM 10\n", "b.h": "#define CHIP_TX_POWER 5\n"}) == ["config.h"]


def test_a_web_pages_default_is_not_chosen(bench):
    assert chosen(bench, {"data/wifi.js": "let txPower = 10;\n"}) == []


def test_a_radio_is_told_from_a_name_without_gaps(bench):
    chosen(bench, {"config.h": "#define LORATXPOWER 14\n#define WIFI_A 1\n#define WIFI_B 1\n#define WIFI_C 1\n"})
    assert "\n  lora:\n" in bench.read("rfmpe.yaml")


def test_radios_that_the_manifest_lacks_are_named(bench):
    bench.write("config.h", "#define BLE_TX_POWER 4\n")
    bench.write("net.cpp", "void up() {\n  // LoRa.begin(f);\n  WiFi.begin(ssid);\n  BLEDevice::init(name);\n}\n")
    bench.write("cc1101.c", "void f(void) { set_tx_power(2); }\n")
    bench.write("examples/a.ino", "void setup() { LoRa.begin(f); }\n")
    listed = re.search(r"also uses these radios.*\n((?:  .*\n)*)", bench.rfmpe("init").out)[1]
    assert listed == "  cc1101.c:1  sub-ghz\n  net.cpp:3  wifi\n"


def test_the_watch_is_offered_only_what_is_there(bench):
    chosen(bench, {"config.h": "#define LORA_TX_POWER 14\n"})
    assert "all: true" not in bench.read("rfmpe.yaml") and ".old" not in bench.read("rfmpe.yaml")


def test_the_offers_of_a_driver_and_of_backups_work(bench):
    setting = "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER=17\n"
    driver = "void f(void) { set_pa_config(4, 7); }\nint gap = 1;\n"
    assert chosen(bench, {"sdkconfig": setting, "sdkconfig.old": setting, "fw/radio/pa.c": driver}) == ["sdkconfig"]
    bench.write("rfmpe.yaml", bench.read("rfmpe.yaml").replace("  # - ", "  - "))
    assert bench.rfmpe("review").status == 0
    bench.edit("sdkconfig.old", "17", "20")
    assert bench.rfmpe("check").status == 0
    bench.edit("fw/radio/pa.c", "gap = 1", "gap = 2")
    assert bench.rfmpe("check").status == 1


def test_init_parses_few_files_of_a_large_tree_and_still_reviews_all(bench, monkeypatch):
    parsed, opened, unread_in = [], [], inventory._unread_in
    monkeypatch.setattr(inventory, "_unread_in", lambda *given: parsed.append(given) or unread_in(*given))
    monkeypatch.setattr(scanning, "numeric_settings", lambda file, *_: opened.append(file) or {})
    for number in range(30):
        bench.write(f"lib/{number}.c", "void f(void) { if (tx_power == 1) set_pa_config(4, 7); }\n")
    bench.write("main.c", "void f(int level) { set_tx_power(level); }\n")
    out = bench.rfmpe("init").out
    assert (len(parsed), opened) == (16, [])
    assert "guard:\n  main.c:1" in out and "and perhaps more" in out and "in 31 files" in out
    assert "31 files with other statements" in bench.rfmpe("find").out


def test_an_empty_submodule_is_named_and_stays_watched_until_the_user_says_otherwise(bench):
    modules = "".join(f'[submodule "{name}"]\n\tpath = lib/{name}\n' for name in ("boards", "json", "gone"))
    (bench.folder / "lib/boards").mkdir(parents=True)
    bench.write(".gitmodules", modules)
    bench.write("lib/json/json.c", "int depth;\n")
    bench.write("config.h", "#define LORA_TX_POWER 14\n")
    assert "the empty submodules lib/boards; check them out" in bench.rfmpe("init").out
    assert re.findall(r'(?m)^  (# )?- "!(.*?)"', bench.read("rfmpe.yaml")) == [("# ", "lib/boards")]


def test_beside_firmware_only_tables_about_transmit_power_are_named(bench):
    bench.write("main.c", "void f(void) { radio_start(); }\n")
    bench.write("parts.csv", "Part,Note\nJ1,Power jack\n")
    bench.write("broken.xlsx", b"PK\x03\x04\0\0")
    for name, heading in (("remote.xlsx", "Power button"), ("rf.xlsx", "Power (dBm)")):
        with zipfile.ZipFile(bench.folder / name, "w") as workbook:
            workbook.writestr("xl/sharedStrings.xml", f"<sst><si><t>{heading}</t></si></sst>")
    assert "Not read: broken.xlsx, rf.xlsx." in bench.rfmpe("init").out
