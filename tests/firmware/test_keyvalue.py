"""Kconfig, NVRAM, ini, UCI, and the variables of make and the shell."""

import pytest

ESP, OLD_ESP = "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER", "CONFIG_ESP32_PHY_MAX_WIFI_TX_POWER"
ZEPHYR = "CONFIG_BT_CTLR_TX_PWR_"
SPLIT = "CONFIG_BT_LL_SW_SPLIT"
UCI = "config wifi-device 'radio0'\n\toption P '20'\nconfig wifi-device radio1\n\toption P 14\n\toption note 'P is low'"


@pytest.mark.parametrize(
    ("file", "text", "within", "found"),
    [
        ("a.mk", "P=10\noverride P = 30\nP ::= 5\nexport P", None, [10, 30, 5]),
        ("a.mk", "P ?= 10\nifeq ($(P),3)\nCFLAGS += -DP=$(P) -DQ=${P}\nendif", None, [10]),
        ("a.mk", "P=10\nundefine P", None, [10, "gap 2"]),
        ("a.mk", "Q=1 # was \\\nP=10", None, []),
        ("a.env", "P=10\nunset Q P", None, [10, "gap 2"]),
        ("a.sh", 'readonly P="10"\necho "P is $P"\niw set txpower $P', None, [10]),
        ("nvram.txt", "P=10\0Q=1\x001:P=30\0note=P is low", None, [10]),
        ("a.ini", "[main]\nP = 22\n[sub] ; second\nP = 14 ; low", "sub", [14]),
        ("a.ini", "[main]\nP = 22\n[sub]\nQ = 1", "sub", []),
        ("wireless", UCI, "radio1", [14]),
        ("wireless", UCI, "@wifi-device[0]", [20]),
        ("wireless", UCI, "wifi-device", [20, 14]),
    ],
)
def test_settings(probe, file, text, within, found):
    assert probe({file: text}, form="keyvalue", within=within) == found


@pytest.mark.parametrize(
    "line",
    [
        *("P: 30", "all: P = 30", "Q=1 P=30", "Q=1 ; P=30", ": ${P:=30}", "setenv P 30", "declare -i P=30", "P[0]=30"),
        *("FLAGS=-DP=30", "FLAGS=-UP", "-DP=30", "read P", "true && P=30", "((P++))", "echo P=30 >> a.conf", "P+=5"),
    ],
)
def test_any_other_mention_is_an_error_at_its_line(probe, line):
    assert probe({"a.sh": f"P=10\n{line}"}, form="keyvalue").startswith("a.sh:2: ")


@pytest.mark.parametrize(("file", "text"), [("a.mk", "P = 10 \\\n  30"), ("a.ini", "P = 10,\n  30")])
def test_a_value_that_goes_on_is_an_error(probe, file, text):
    assert probe({file: text}, form="keyvalue").startswith(f"{file}:1: ")


def test_each_section_is_held_by_itself(probe):
    readings = probe.matches({"wireless": UCI}, form="keyvalue").readings
    assert [found.identity for found in readings] == ["P in [radio0]", "P in [radio1]"]


@pytest.mark.parametrize("rest", ["=9", "=21", "=11.5", '="12"', "=0x0c", " = 12", "=12 # low", ":=12", "=", "=12,13"])
def test_what_kconfig_drops_of_a_known_option(probe, rest):
    """Each of these gave the default, 20, in kconfiglib 14.1."""
    assert probe({"sdkconfig.defaults": ESP + rest}, ESP).startswith("sdkconfig.defaults:1: Kconfig may drop")


@pytest.mark.parametrize("line", [" CONFIG_P=12", "CONFIG_P =12", "export CONFIG_P=12", "CONFIG_P=1.5", "CONFIG_P=1e1"])
def test_what_kconfig_drops_of_any_option(probe, line):
    assert probe({"prj.conf": line}, "CONFIG_P").startswith("prj.conf:1: Kconfig may drop")
    assert probe({"config.mk": line}, "CONFIG_P", "keyvalue") in ([12], [1.5], [10])


@pytest.mark.parametrize(
    ("text", "key", "found"),
    [
        (f"{ESP}=10\n{ESP}=20 ", ESP, [10, 20]),
        (f"{ESP}=12\n{OLD_ESP}=18", ESP, [12, 18]),
        (f"{ESP}=12\n# Deprecated options for backward compatibility\n{OLD_ESP}=18", ESP, [12]),
        (f"# {ESP} is not set", ESP, []),
        ("CONFIG_P=0x0c\n# CONFIG_P is not set", "CONFIG_P", [12, "gap 2"]),
        (f"{ZEPHYR}ANTENNA=0\n{ZEPHYR}PLUS_8=y", ZEPHYR + "ANTENNA", [0, 8]),
        (f"{ZEPHYR}PLUS_8=y", ZEPHYR + "ANTENNA", [8]),
        (f"{ZEPHYR}ANTENNA=4\n{ZEPHYR}PLUS_8=y", ZEPHYR + "ANTENNA", [4]),
        (f"{SPLIT}=y\n{ZEPHYR}ANTENNA=-8", ZEPHYR + "ANTENNA", [-8, 0]),
        (f"{SPLIT}=y\n{ZEPHYR}ANTENNA=-8", ZEPHYR + "*", [-8, 0]),
        (f"{SPLIT}=y\n{ZEPHYR}ANTENNA=-8\n{ZEPHYR}MINUS_4=y", ZEPHYR + "ANTENNA", [-8, -4]),
        (f"{SPLIT}=n\n{ZEPHYR}ANTENNA=-8", ZEPHYR + "ANTENNA", [-8]),
        (f"{SPLIT}=y\n{ZEPHYR}MINUS_4=y\n{ZEPHYR}MINUS_4=n", ZEPHYR + "*", [-4, 0, "gap 3"]),
        (f"{SPLIT}=y", ZEPHYR + "ANTENNA", []),
        (f"{ZEPHYR}ANTENNA=0\n{ZEPHYR}0=y\n{ZEPHYR}0=n", ZEPHYR + "*", [0, 0]),
        (f"{ZEPHYR}PLUS_8=y", ZEPHYR + "DBM", [8]),
        (f"{ZEPHYR}MINUS_4=y\n{ZEPHYR}MINUS_4=n", ZEPHYR + "*", [-4, "gap 2"]),
        (f"{ZEPHYR}MINUS_4=y\n# {ZEPHYR}MINUS_4 is not set\n{ZEPHYR}MINUS_8=y", ZEPHYR + "*", [-4, -8]),
        (f"{ZEPHYR}MINUS_4=n\n{ZEPHYR}DYNAMIC_CONTROL=n\n# {ZEPHYR}0 is not set", ZEPHYR + "*", []),
    ],
)
def test_kconfig_options(probe, text, key, found):
    assert probe({".config": text}, key) == found


def test_a_quoted_choice_is_dropped(probe):
    assert "Kconfig may drop" in probe({"prj.conf": f'{ZEPHYR}MINUS_4="y"'}, ZEPHYR + "*")


def test_what_kconfig_writes_is_not_held_to_what_it_reads(probe):
    assert probe({"sdkconfig.h": f"#define {ESP} 17"}, ESP) == [17]


def test_extents(probe):
    assert probe.literals({"nvram.txt": 'Q=7\0P = "7, 0x10,-3," # 7'}) == ["7", "0x10", "-3"]
    assert probe.matches({"nvram.txt": "Q=7\nP=7"}).readings[0].extent == (6, 7)
    assert probe.literals({"prj.conf": f"{ZEPHYR}PLUS_8=y"}, ZEPHYR + "*") == ["PLUS_8"]


@pytest.mark.parametrize("name", ["brcmfmac43455-sdio.acme,one.txt", "cyfmac43439-sdio.1YN.txt"])
def test_nvram_is_known_by_its_name(probe, name):
    assert probe({name: "maxp5ga0=70,68\nmaxp5gha0=74"}, "maxp5g*") == [70, 68, 74]
