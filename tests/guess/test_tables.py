import pytest

import pytest_rfmpe


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        # Each power as its lowest frequency in MHz, its maximum in dBm and its EIRP in dBm.
        # A target gets a placeholder tolerance of 1 dB, and an antenna a placeholder gain of 2 dBi.
        ("Band,Mode,Target (dBm)\nLTE B2,QPSK,23\nLTE B13,QPSK,22", [(777, 23, 25), (1850, 24, 26)]),
        ("Band,Gain (dBi),Power (dBm)\nBLE,5,4", [(2402, 4, 9)]),
        ("Band,Antenna,Power (dBm)\nBLE,Chip 1,4", [(2402, 4, 6)]),
        # Two chains add 3.01 dB to the power, and as much again to the gain.
        ("Band,Antenna,Power (dBm)\nBLE,Ant0,4\nBLE,Ant1,4", [(2402, 7.01, 12.02)] * 2),
        ("Mode,CH1,CH36\nofdm,15 dBm,14 dBm", [(2412, 15, 17), (5180, 14, 16)]),
        ("Mode,Frequency (MHz),Power (dBm)\nLoRa,902,20\nLoRa,928,19", [(902, 20, 22), (928, 19, 21)]),
        ("TLVStartFreq:2=2407\nTLVChanNum:1=1\nTLVPwr:2='0,17'", [(2412, 18, 20)]),
        # Nothing but the power tells these rows apart, so the gate must be told their band.
        ("Mode,Power (dBm)\n11b,18\n11b,17", [(2400, 17, 19), (2400, 18, 20)]),
        ("The limit is 30 dBm\nBand,Power (dBm)\nBLE,4", [(2402, 4, 6)]),
    ],
)
def test_init_reads_a_table(bench, table, expected):
    bench.write("tune up/#1.csv", table)
    assert bench.rfmpe("init", "tune up/#1.csv").status == 0
    emissions = [emission for each in pytest_rfmpe.load("rfmpe.yaml").combinations for emission in each.emissions]
    assert sorted((e.span.low_mhz, round(e.tune_up_dbm, 2), round(e.eirp_dbm, 2)) for e in emissions) == expected
    assert {emission.power.at.file for emission in emissions} == {"tune up/#1.csv"}


def test_init_leaves_a_title_with_a_higher_power_for_the_gate_to_report(bench):
    bench.write("t.csv", "All bands transmit at 40 dBm\nBand,Power (dBm)\nBLE,4")
    done = bench.rfmpe("init", "t.csv")
    assert (done.status, "t.csv:1: 'All bands transmit at 40 dBm' states a power" in done.out + done.err) == (2, True)


@pytest.mark.parametrize("table", ["Mode,Power (dBm)\nLoRa,20", "Mode,Channel,Power (dBm)\nLoRa,Low,20"])
def test_init_guesses_no_frequency(bench, table):
    bench.write("t.csv", table)
    assert bench.rfmpe("init", "t.csv").status == 0
    # The lowest limit in the FCC's table for the general public, in mW/cm2.
    assert [result.limit for result in pytest_rfmpe.evaluate(pytest_rfmpe.load("rfmpe.yaml"))] == [0.2]


def test_init_shows_the_question_that_a_table_raises(bench):
    bench.write("t.csv", "Band,Power (dBm),Boost (dB)\nBLE,4,3\nLTE B2,2e,3")
    done = bench.rfmpe("init", "t.csv")
    assert (done.status, "t.csv:3: under 'Power (dBm)'" in done.out) == (2, True)


@pytest.mark.parametrize(
    "rest",
    [
        "LTE B4,\nLTE B5,21",
        "LTE B4,same as B2",
        "LTE B4,",
        "LTE B4;30",
        "LTE B4,#REF!",
        "GSM850,33\nNote: HPUE raises B2 to 26 dBm.",
    ],
)
def test_init_does_not_cut_away_what_the_reader_asks_about(bench, rest):
    bench.write("t.csv", f"Band,Max power (dBm)\nLTE B2,20\n{rest}")
    assert bench.rfmpe("init", "t.csv").status == 2


def combinations(bench, table):
    bench.write("t.csv", table)
    done = bench.rfmpe("init", "t.csv")
    assert done.status == 0, done.out
    return pytest_rfmpe.load("rfmpe.yaml").combinations


MIXED = (
    "Mode,Frequency (MHz),Power (dBm),EIRP (dBm),Notes\n11b,2437,18,22,x\nGFSK,2402-2480,8,12,x\nChecked by the lab.\n"
)


def test_bluetooth_and_wifi_are_summed_and_a_new_row_is_read(bench):
    assert [one.radio for one in combinations(bench, MIXED)] == ["wifi", "bluetooth"]
    bench.write("t.csv", MIXED + "11ax,2437,30,34,x")
    results = pytest_rfmpe.evaluate(pytest_rfmpe.load("rfmpe.yaml"))
    assert {result.mode: result.eirp_dbm for result in results if result.kind == "exposure"} == {
        "11b": 22,
        "gfsk": 12,
        "11ax": 34,
    }
    assert any("colocation[wifi+bluetooth]" in result.id for result in results)


def test_init_prints_what_it_read_and_marks_each_guess(bench):
    bench.write("t.csv", MIXED)
    out = " ".join(bench.rfmpe("init", "t.csv").out.split())
    assert "2 wifi 2.4g 11b wifi 2437 MHz 18 18 dBm conducted, 4 dBi" in out
    assert "Skipped 1 row: 4 Checked by the lab. Ignored 2 columns: EIRP (dBm): follows from the power" in out
    lines = bench.read("rfmpe.yaml").splitlines()
    guesses = [line for line in lines if any(word in line for word in ("EIRP", "GFSK", "power:", "gain:", "caps:"))]
    assert guesses
    assert all("# CHANGE" in line for line in guesses)


def test_gsm_slots_are_offered_their_duty(bench):
    found = combinations(bench, "Band,Mode,Power (dBm)\nGSM850,GPRS 2 Tx slots,32\n,Voice,33\nLTE B2,2 Tx,23")
    assert [one.emissions[0].duty for one in found] == [0.25, 1, 1]


def test_a_heading_stays_text_in_the_manifest(bench):
    (found,) = combinations(bench, 'Band,"Power: #1\n[dBm]","x\u202e, ""y"": {z} (dB)"\nBLE,4,1')
    assert found.emissions[0].tune_up_dbm == 4


def test_a_lower_column_for_another_mode_is_read_too(bench):
    found = combinations(bench, "Band,Max power (dBm),MIMO\nU-NII-1,20,18")
    assert [one.emissions[0].tune_up_dbm for one in found] == [20, 18]


@pytest.mark.parametrize(
    ("table", "powers_dbm"),
    [
        ("Channel,Freq (MHz),1M,5.5M,11b 11M,MCS7\n6,2437,20,19,18,14", [14, 18, 19, 20]),
        ("Band,Mode,L,M,H\nLTE B5,QPSK,23.1,23.4,23.2", [23.1, 23.2, 23.4]),
        ("Band,Full power (dBm),Receiver on (dBm)\nLTE B7,24,25", [24, 25]),
        ("Band,DSI 0,DSI 1,Pmax\nLTE B66,23.5,17,24", [17, 23.5, 24]),
    ],
    ids=["rates", "low, middle and high", "earpiece", "device states"],
)
def test_init_reads_every_column_of_powers(bench, table, powers_dbm):
    bench.write("t.csv", table)
    assert bench.rfmpe("init", "t.csv").status == 0
    results = pytest_rfmpe.evaluate(pytest_rfmpe.load("rfmpe.yaml"))
    assert sorted((result.power_dbm, result.distance_cm) for result in results) == [(dbm, 20) for dbm in powers_dbm]
