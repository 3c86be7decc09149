import re

import pytest

NXP = "limits_set={\nfb 00 18 00 00 00 00 00 01 00 00 00\n89 01 08 00 67 09 14 06 00 11 01 0f\n}\n"


def test_init_passes_and_never_overwrites(bench):
    assert [bench.rfmpe(command).status for command in ("init", "check")] == [0, 0]
    assert "\n# watch:" in bench.read("rfmpe.yaml") and not (bench.folder / "rfmpe.reviewed.yaml").exists()
    bench.write("rfmpe.yaml", "mine")
    assert (bench.rfmpe("init").status, bench.read("rfmpe.yaml")) == (2, "mine")


def test_a_reviewed_file_is_not_overwritten_either(bench):
    bench.write("radio.h", "#define TX_POWER 14\n")
    bench.write("rfmpe.reviewed.yaml", "mine")
    assert (bench.rfmpe("init").status, bench.read("rfmpe.reviewed.yaml")) == (2, "mine")


def test_the_sample_offers_caps_that_work(bench):
    bench.rfmpe("init")
    bench.write("rfmpe.yaml", bench.read("rfmpe.yaml").replace("# caps: [fcc-15.247]", "caps: [fcc-15.247]"))
    done = bench.rfmpe("check", "-v")
    assert done.status == 0 and "cap[wifi:" in done.out and "cap[ble:" in done.out


def test_a_firmware_folder_ends_with_a_gate_that_watches(bench):
    bench.write("src/config.h", "#define LORA_TX_POWER 14\n")
    bench.write("src/radio.c", "void start(void) { radio_set_pa_config(4, 5); }\n")
    bench.write("tests/fake.h", "#define BLE_TX_POWER 8\n")
    done = bench.rfmpe("init")
    assert done.status == 0
    assert "src/config.h:1  LORA_TX_POWER = 14" in done.out and "src/radio.c:1" in done.out
    lines = bench.read("rfmpe.yaml").splitlines()
    left = [rf"rfmpe.yaml:{number}\b" for number, line in enumerate(lines, 1) if "# CHANGE" in line]
    assert len(left) > 5 and all(re.search(place, done.out) for place in left)
    assert "  ble:" not in lines
    assert "DRAFT  My device" in done.out and bench.rfmpe("check", "--strict").status == 1
    bench.write("rfmpe.yaml", "\n".join(line.partition("# CHANGE")[0] for line in lines))
    assert bench.rfmpe("check", "--strict").status == 0
    bench.edit("src/radio.c", "5", "7")
    assert "watch[src/radio.c]" in bench.rfmpe("check").out
    assert [bench.rfmpe(command).status for command in ("check", "review", "check")] == [1, 0, 0]
    bench.write("later/board.h", "#define TX_POWER_DBM 27\n")
    assert bench.rfmpe("check").status == 1


def test_the_radios_come_from_one_board(bench):
    bench.write("boards/a/board.h", "#define LORA_TX_POWER 22\n")
    bench.write("boards/b/board.h", "#define LORA_TX_POWER 14\n#define BLE_TX_POWER 8\n")
    bench.write("sdkconfig", "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER=17\n")
    bench.rfmpe("init")
    assert [line.split()[1] for line in bench.read("rfmpe.yaml").splitlines() if " file: " in line] == [
        "sdkconfig",
        "boards/a/board.h",
    ]


def test_with_no_sure_setting_the_manifest_only_watches(bench):
    bench.write("fw/main.ino", "void setup() { WiFi.setTxPower(level()); }\n")
    bench.write("other/x.h", "#define TX_POWER 14\n")
    done = bench.rfmpe("init", "fw")
    assert done.status == 0 and "REVIEWED  Watched source" in done.out
    assert "main.ino" in bench.read("rfmpe.reviewed.yaml") and "x.h" not in bench.read("rfmpe.reviewed.yaml")


@pytest.mark.parametrize("arguments", [[], ["txpower_US.bin"]])
def test_nxp_limits_are_a_table(bench, arguments):
    bench.write("txpower_US.bin", NXP)
    assert bench.rfmpe("init", *arguments).status == 0
    assert "format: nxp" in bench.read("rfmpe.yaml")


@pytest.mark.parametrize(("name", "says"), [("main.c", "has no power setting"), ("gone.h", "there is no file gone.h")])
def test_a_file_without_a_power_writes_nothing(bench, name, says):
    bench.write("main.c", "int main(void) { return 0; }\n")
    done = bench.rfmpe("init", name)
    assert done.status == 2 and says in done.err
    assert not (bench.folder / "rfmpe.yaml").exists()


@pytest.mark.parametrize("arguments", [[], ["main.ino"]])
def test_firmware_with_no_power_setting_gets_a_sample_only_in_comments(bench, arguments):
    bench.write("main.ino", "void setup() { WiFi.begin(ssid); BLEDevice::init(name); }\n")
    assert bench.rfmpe("init", *arguments).status == 0
    done = bench.rfmpe("check", "--strict")
    assert done.status == 0 and done.out.startswith("REVIEWED")
    head, _, sample = bench.read("rfmpe.yaml").partition("\n#\n")
    bench.write("rfmpe.yaml", "\n".join([head, *(line[2:] for line in sample.splitlines())]))
    # The sample takes no credit for duty, so the watch drops that topic.
    assert bench.rfmpe("review").status == 0
    assert bench.rfmpe("check").out.startswith("DRAFT  My device")


TABLE = "Band,Max power (dBm)\nLTE B2,23\n"


def test_a_folder_with_nothing_about_radios_gets_the_sample(bench):
    bench.write("main.c", "int main(void) { return 0; }\n")
    bench.write("parts.csv", "Part,Count\nR1,4\n")
    bench.write("README.md", "It will have a radio of 20 dBm or so.\n")
    done = bench.rfmpe("init")
    assert done.status == 0 and "only a sample" in done.out and "DRAFT" in done.out


@pytest.mark.parametrize(("name", "text"), [("t.csv", TABLE), ("t.md", "|Band|Max power (dBm)|\n|-|-|\n|LTE B2|23|\n")])
def test_the_one_table_of_a_folder_is_read(bench, name, text):
    bench.write(f"rf/{name}", text)
    assert bench.rfmpe("init").status == 0
    assert f"rf/{name}" in bench.read("rfmpe.yaml") and "11b" not in bench.read("rfmpe.yaml")


def test_of_several_tables_the_user_chooses(bench):
    bench.write("a.csv", TABLE)
    bench.write("b.csv", TABLE)
    done = bench.rfmpe("init")
    assert done.status == 2 and "a.csv, b.csv" in done.err and not (bench.folder / "rfmpe.yaml").exists()
    bench.write("main.c", "void f(void) { radio_start(); }\n")
    done = bench.rfmpe("init")
    assert done.status == 0 and "Not read: a.csv, b.csv" in done.out and "REVIEWED" in done.out


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("report.pdf", b"%PDF-1.4\n\0\x01tx_power = 20\n"),
        ("report", b"%PDF-1.4\ntx_power = 20\n"),
        ("Report.DOCX", b"PK\x03\x04\0\0"),
        ("report.html", b"<p>tx_power = 20</p>\n"),
        ("report.txt", b"The device was found to comply.\n"),
        ("table.xlsx", b"PK\x03\x04\0\0"),
    ],
)
def test_a_document_or_table_that_cannot_be_read_gets_no_radio(bench, name, data):
    bench.write(name, data)
    assert [bench.rfmpe(*command).status for command in (["init", name], ["check"])] == [2, 2]


def test_submodules_that_are_not_checked_out_get_one_message(bench):
    bench.write("sdkconfig", "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER=17\n")
    bench.commit()
    for name in ("lib/x", "lib/y"):
        (bench.folder / name).mkdir(parents=True)
        bench.git("update-index", "--add", "--cacheinfo", f"160000,{'1' * 40},{name}")
    done = bench.rfmpe("init")
    assert (done.status, "INVALID" in done.out, done.out.count("git submodule update")) == (2, False, 1)
    assert "These submodules are watched and not checked out: lib/x, lib/y." in done.out.splitlines()[-1]


def test_a_note_is_shown_once_and_no_heading_stands_over_nothing(bench):
    bench.write("radio.c", "#define TX_POWER_DBM 14\n")
    bench.write("a.bin", b"\0\x01\x0c\0")
    out = bench.rfmpe("init").out
    assert out.count("Not watched, being binary") == 1
    assert "Offered in comments:\nOnce" not in out and "Once the device is certified" in out
