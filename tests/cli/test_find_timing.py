"""`rfmpe find` lists the settings of frequency and duty apart from the powers, and `rfmpe init` leaves them alone."""

import pytest
from support import MANIFEST, simple

from pytest_rfmpe.guess.firmware.radio_settings import settings_in

HEADER = """\
#define LORA_TX_POWER 14
#define LORA_FREQ 868100000
#define LORA_SF 7
#define REPORT_INTERVAL 600
"""


@pytest.mark.parametrize(
    ("file", "text", "reference", "is_guess"),
    [
        ("a.h", "#define CARRIER_FREQUENCY 144.39", "frequency: key: CARRIER_FREQUENCY, unit: MHz", False),
        ("a.h", "int hops[] = {903900, 927500};", "frequency: key: hops, unit: kHz", False),
        ("a.ino", "void f() { radio.setFrequency(433.5); }", "frequency: call: setFrequency, unit: MHz", False),
        ("a.json", '{"radio_0": {"freq": 867500000}}', "frequency: key: radio_0.freq, unit: Hz", False),
        ("Makefile", "CFLAGS += -DLORA_SF=9", "sf: format: c, key: LORA_SF", False),
        ("a.ino", "void f() { LoRa.setSpreadingFactor(12); }", "sf: call: setSpreadingFactor", False),
        ("platformio.ini", "[env]\nbuild_flags = -D LORA_BW=62.5", "bandwidth: key: LORA_BW, unit: kHz", False),
        ("a.h", "#define LORA_CR 5", "coding_rate: key: LORA_CR", False),
        ("a.h", "#define LORA_PREAMBLE_LENGTH 8", "preamble: key: LORA_PREAMBLE_LENGTH", False),
        ("a.h", "#define MAX_TX_PAYLOAD 51", "payload: key: MAX_TX_PAYLOAD", False),
        ("a.h", "#define TX_DUTY 10", 'duty: key: TX_DUTY, unit: "%"', True),
        ("a.h", "#define APP_TX_DUTYCYCLE 5000", "every: key: APP_TX_DUTYCYCLE, unit: ms", True),
        ("a.h", "#define SENDCYCLE 30", "every: key: SENDCYCLE, unit: s", True),
        ("a.h", "#define BURST_US 1500", "airtime: key: BURST_US, unit: us", False),
        ("prj.conf", "CONFIG_MIN_ADV_INTERVAL_MS=30", "every: key: CONFIG_MIN_ADV_INTERVAL_MS, unit: ms", False),
    ],
)
def test_a_setting_and_its_reference(file, text, reference, is_guess):
    (setting,) = settings_in(file, text + "\n")
    key, _, keys = reference.partition(": ")
    assert (setting.quantity.key, setting.reference, bool(setting.doubt)) == (
        key,
        f"{{file: {file}, {keys}}}",
        is_guess,
    )


def test_what_sets_no_radio_is_not_listed():
    names = {
        "CPU_FREQ": 480000000, "PWM_FREQ": 915000, "FREQ": 240, "RX_FREQ": 869525000, "RF_FREQ_MAX": 960, "SF": 13,
        "LED_DUTY": 50, "DUTY": 50, "POLL_INTERVAL_MS": 100, "MAX_ADV_INTERVAL": 40, "TX_INTERVAL": 0, "LORA_BW": 0,
    }  # fmt: skip
    assert settings_in("a.h", "".join(f"#define {name} {value}\n" for name, value in names.items())) == []


def test_find_lists_them_after_the_powers_and_says_which_are_read(bench):
    bench.write("node.h", HEADER)
    bench.write(MANIFEST, simple(frequency="{file: node.h, key: LORA_FREQ, unit: Hz}"))
    powers, frequencies, duties = bench.rfmpe("find").out.replace("\nDuty", "\nFrequency").split("\nFrequency settings")
    assert "1 power setting, 1 not read" in powers
    assert frequencies.splitlines()[1:] == [
        "  node.h:2  LORA_FREQ = 868100000  [read by d.rfmpe.yaml]",
        "      frequency: {file: node.h, key: LORA_FREQ, unit: Hz}",
    ]
    assert duties.splitlines()[1:] == [
        "  node.h:3  LORA_SF = 7  [not read or watched]",
        "      sf: {file: node.h, key: LORA_SF}",
        "  node.h:4  REPORT_INTERVAL = 600  [not read or watched]",
        "      every: {file: node.h, key: REPORT_INTERVAL, unit: s}",
        "      # CHANGE unit: the name does not say",
    ]


def test_a_name_that_many_boards_repeat_does_not_crowd_out_the_others(bench):
    for number in range(12):
        bench.write(f"a{number}.h", "#define LORA_CR 5\n")
    bench.write("z.h", "#define LORA_SF 7\n")
    listed = bench.rfmpe("find").out
    assert ("LORA_SF = 7" in listed, listed.count("LORA_CR = 5"), "and 3 more; -v lists all" in listed) == (
        True,
        9,
        True,
    )
    assert bench.rfmpe("find", "-v").out.count("LORA_CR = 5") == 12


def test_init_takes_no_credit_for_duty(bench):
    bench.write("node.h", HEADER)
    bench.rfmpe("init")
    manifest = bench.read("rfmpe.yaml")
    assert ("LORA_TX_POWER" in manifest, "REPORT_INTERVAL" in manifest, "duty:" in manifest) == (True, False, False)
