import re

import pytest
from support import MANIFEST, posix_only, simple

# Likeliest first, each with its power.
TREE = {
    "sdkconfig": ("CONFIG_ESP_PHY_MAX_WIFI_TX_POWER=17\n", 17),
    "src/main.cpp": ("void setup() { LoRa.setTxPower(20); }\n", 20),
    "src/a b, c.h": ("#define RADIO_TX_POWER_DBM 13\n", 13),
    "src/set.py": ("""SETTINGS = {'tx_power': '11'}\n""", 11),
    "tests/fake.h": ("#define TX_POWER 0x0f\n", 30),
}
NO_SETTINGS = """\
#define REG_TX_POWER 0x6d
#define TX_POWER_MASK 7
#define TX_POWER_3 3
#define POWER_14_DBM 14
#define MIN_TX_POWER -9
#define BATTERY_MAX_POWER 12
enum { NAME, TX_POWER };
// #define OLD_TX_POWER 20
void send(void) { int tx_power = 0; }
"""


@pytest.fixture
def tree(bench):
    for name, (text, _) in TREE.items():
        bench.write(name, text)
    return bench


def states(out):
    return dict(re.findall(r"(?m)^(\S.*?):\d+  .*  \[(.*)\]$", out))


def test_settings_come_likeliest_first_and_each_reference_works_when_pasted(tree):
    done = tree.rfmpe("find")
    assert done.status == 0 and states(done.out) == dict.fromkeys(TREE, "not read or watched")
    assert list(states(done.out)) == list(TREE)
    references = re.findall(r"(?m)^    power: (.*)", done.out)
    for reference, (_, dbm) in zip(references, TREE.values(), strict=True):
        assert tree.one(simple(f"{{power: {reference}, tolerance: 0 dB}}")).power_dbm == dbm


def test_it_says_what_is_read_and_what_is_watched(tree):
    power = "{power: {file: sdkconfig, key: CONFIG_ESP_PHY_MAX_WIFI_TX_POWER, unit: dBm}, tolerance: 0 dB}"
    tree.write(MANIFEST, simple(power))
    tree.write("w.rfmpe.yaml", "watch: ['src/**', '!src/*.py']")
    tree.write("bad.rfmpe.yaml", "radios: 3")
    tree.write("src/pa.c", "void on(void) { set_pa_config(4, 7); }\n")
    tree.write("lib/pa.c", "void on(void) { set_pa_config(4, 7); }\n")
    out = tree.rfmpe("find").out
    watched, bare = "watched by w.rfmpe.yaml", "not read or watched"
    assert list(states(out).values()) == [f"read by {MANIFEST}", watched, watched, bare, bare]
    assert re.search(rf"src/pa.c:1 .*, {watched}\]\n  lib/pa.c:1 .*, not watched\]", out)
    assert "5 power settings, 2 not read or watched" in out and "bad.rfmpe.yaml is invalid" in out


def test_another_key_of_a_file_that_is_read_is_not_read(bench):
    bench.write("a.h", "#define LORA_TX_POWER 14\n#define BLE_TX_POWER 4\n")
    bench.write(MANIFEST, simple("{power: {file: a.h, key: LORA_TX_POWER, unit: dBm}, tolerance: 0 dB}"))
    assert re.findall(r"  \[(.*)\]", bench.rfmpe("find").out) == [f"read by {MANIFEST}", "not read or watched"]


def test_one_build_of_several_is_partly_read(bench):
    bench.write("platformio.ini", "".join(f"[env:e{dbm}]\nbuild_flags = -DLORA_TX_POWER={dbm}\n" for dbm in (14, 22)))
    power = "{file: platformio.ini, within: 'env:e22', key: LORA_TX_POWER, unit: dBm}"
    bench.write(MANIFEST, simple(f"{{power: {power}, tolerance: 0 dB}}"))
    out = bench.rfmpe("find").out
    assert f"[partly read by {MANIFEST}]" in out and "1 not read or watched" in out and "within: env:e14" in out


def test_a_manifests_base_is_no_firmware(bench):
    bench.write("module.yaml", simple().replace("m: 18", "lora_tx_power: 18"))
    assert "module.yaml" in bench.rfmpe("find").out
    bench.write(MANIFEST, "extends: module.yaml")
    assert "No power setting was found" in bench.rfmpe("find").out


def test_references_suit_the_folder_of_the_manifests(tree):
    tree.write("compliance/d.rfmpe.yaml", simple())
    out = tree.rfmpe("find", "sdkconfig").out
    assert "relative to compliance/" in out and "../sdkconfig" in out and "main.cpp" not in out


def test_numbers_that_are_no_powers_get_no_reference(bench):
    bench.write("radio.h", NO_SETTINGS)
    out = bench.rfmpe("find").out
    assert "power: {" not in out and "0 power settings" in out and "radio.h" in out


def test_the_statement_that_says_most_stands_for_its_file(bench):
    bench.write("a.cpp", "void setup() {\n  int p = getMaxTxPower();\n  radio.setTxPower(RF_POWER_13_5dBm);\n}\n")
    assert "a.cpp:3  radio.setTxPower(RF_POWER_13_5dBm)  [2 statements" in bench.rfmpe("find").out


def test_prose_and_ignored_files_are_searched_only_when_named(bench):
    bench.write("build/config.h", "#define TX_POWER 14\n")
    bench.write("README.md", "TX_POWER = 20\n")
    bench.write(".gitignore", "build/\n")
    assert "No power setting was found" in bench.rfmpe("find").out
    assert "TX_POWER = 14" in bench.rfmpe("find", "build/config.h").out
    assert bench.rfmpe("find", "gone").status == 2


def test_a_long_list_is_cut_but_still_shows_what_nothing_guards(bench):
    for number in range(30):
        bench.write(f"boards/{number}.h", "#define LORA_TX_POWER 14\n")
    bench.write("tests/old.h", "#define TX_POWER 14\n")
    bench.write(MANIFEST, "watch: [boards]")
    out = bench.rfmpe("find").out
    assert len(states(out)) == 21 and "tests/old.h" in out and "and 10 more" in out
    assert len(states(bench.rfmpe("find", "-v").out)) == 31


def test_nxp_limits_get_a_table_and_the_file_that_ships_is_first(bench):
    bench.write("txpower.conf", "ChanTRPC.TlvLength:2={\nTLVStartFreq:2=2407\nTLVChanNum:1=6\nTLVPwr:2='1,19'\n}\n")
    bench.write("txpower.bin", "l={\nfb 00 18 00 00 00 00 00 01 00 00 00\n89 01 08 00 67 09 14 06 00 11 01 0f\n}\n")
    tables = re.findall(r"table: (.*)", bench.rfmpe("find").out)
    assert tables == ["{file: txpower.bin, format: nxp}", "{file: txpower.conf, format: nxp}"]


def test_a_huge_file_is_not_passed_over_in_silence(bench):
    bench.write("big.h", "#define TX_POWER 14\n" + "// padding\n" * 100_000)
    assert "Skipped: big.h is over 1 MiB" in bench.rfmpe("find").out


@posix_only
def test_a_files_name_cannot_steer_the_terminal(bench):
    bench.write("a\x1b[2J.h", "#define TX_POWER 14\nvoid on(void) { set_pa_config(4, 7); }\n")
    bench.write("prj.conf", "CONFIG_BT_CTLR_TX_PWR_\x1b=y\nCONFIG_BT_CTLR_TX_PWR_PLUS_8=y\n")
    out = bench.rfmpe("find").out
    assert "TX_POWER = 14" in out and "\x1b" not in out
