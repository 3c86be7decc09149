import textwrap

import pytest
import yaml
from support import simple

TOP = """\
TCB GRANT OF EQUIPMENT AUTHORIZATION TCB
Attention: Ada Example
FCC IDENTIFIER: 2ABCD-HERON
Grant Notes FCC Rule Parts Frequency Range (MHZ) Output Watts Frequency Tolerance Emission Designator
"""
CELLULAR = "22H 824.2 - 848.8 1.5 0.1 PM 246KGXW\n24E 1850.2 - 1909.8 0.8 0.1 PM 246KGXW\n"


@pytest.fixture
def terms(bench):
    def run(*texts):
        names = [bench.write(f"{number}.txt", TOP + text).name for number, text in enumerate(texts)]
        done = bench.rfmpe("grant", *names)
        assert done.status == 0, done.err
        return yaml.safe_load(done.out)["grant"]["fcc"]

    return run


@pytest.mark.parametrize(
    ("lines", "outputs"),
    [
        ("CC MO 15C 2412.0 - 2462.0 0.0610", [{"frequency": "2412-2462 MHz", "power": "0.0610 W"}]),
        ("15C 902.3 - 914.9", [{"frequency": "902.3-914.9 MHz"}]),
        ("27 777.0 - 787.0 2.5 PM 1M14G7D", [{"frequency": "777-787 MHz"}]),
        ("90 450.0 - 470.0 4 100 Hz 11K0F3E", [{"frequency": "450-470 MHz", "power": "4 W"}]),
        (
            "27 777.0 - 787.0 0.17 2.5 PM 1M14G7D\n27 777.0 - 787.0 0.185 2.5 PM 986KD7W\n27 777.0 - 787.0 0.1 1 % F3E",
            [{"frequency": "777-787 MHz", "power": "0.185 W"}],
        ),
    ],
)
def test_lines(terms, lines, outputs):
    assert terms(lines) == {"id": "2ABCD-HERON", "outputs": outputs}


@pytest.mark.parametrize(
    ("conditions", "forms"),
    [
        ("Output power listed is conducted.", ["power", "power"]),
        ("Power listed is EIRP.", ["eirp", "eirp"]),
        ("Output power is ERP for Part 22 and EIRP for Part 24.", ["erp", "eirp"]),
        ("For Part 22 the power listed is ERP, and for Parts 24 and 27 it is EIRP.", ["erp", "eirp"]),
        ("Powers are ERP below 1 GHz and EIRP above 1 GHz.", ["erp", "eirp"]),
        ("Output power is conducted. The EIRP is limited to 2 W.", ["power", "power"]),
        # Which is which is unclear, so the strictest stands, with a mark.
        ("Output power is conducted for data and ERP for voice.", ["eirp", "eirp"]),
    ],
)
def test_the_form_of_the_powers(terms, conditions, forms):
    assert [[*line][1] for line in terms(CELLULAR + conditions)["outputs"]] == forms


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        ("Keep a separation distance of at least\n25 cm from all persons.", {"distance": "25 cm"}),
        ("It must not be co-located with any other transmitter.", {"alone": True}),
        ("It must not transmit simultaneously with another, except as evaluated.", {"alone": True}),
        ("Co-location with other transmitters requires a separate evaluation.", {"alone": True}),
        ("This device is approved for co-location with its own radios.", {}),
        ("The antenna gain must not exceed 3.5dBi.", {"max_gain": "3.5 dBi"}),
        (
            "Gain including cable loss must not exceed 7.0 dBi in the Band 4/66, and 9.8 dBi in Band 12.",
            {"max_gain": {"LTE B4": "7.0 dBi", "LTE B66": "7.0 dBi", "LTE B12": "9.8 dBi"}, "with_loss": True},
        ),
        (
            "The maximum gain is, cellular band: 1 dBd, PCS band: 3 dBi.",
            {"max_gain": {"824-849 MHz": "1 dBd", "1850-1910 MHz": "3 dBi"}},
        ),
        (
            "The gain must not exceed 7 dBi in Band 4, 10.5 in Band 12.",
            {"max_gain": {"LTE B4": "7 dBi", "LTE B12": "10.5 dBi"}},
        ),
        ("The gain must not exceed 2 dBi in the low band and 4 dBi in the high band.", {}),
        ("The gain must not exceed 2 dBi and 4 dBi in Band 5 and Band 2 respectively.", {}),
    ],
)
def test_conditions(terms, conditions, expected):
    assert {
        key: value for key, value in terms(CELLULAR + conditions).items() if key not in ("id", "outputs")
    } == expected


def test_grants_of_one_id_become_one_block_with_the_strictest_terms(terms):
    first = "15C 2402.0 - 2480.0 0.002\nThe maximum gain is 3 dBi. Keep 20 cm from all persons."
    second = "15C 2402.0 - 2480.0 0.004\nThe maximum gain is 2 dBi. Keep 5 mm from the body."
    assert terms(first, second) == {
        "id": "2ABCD-HERON",
        "outputs": [{"frequency": "2402-2480 MHz", "power": "0.004 W"}],
        "max_gain": "2 dBi",
        "distance": "20 cm",
    }


def test_each_id_of_a_file_has_its_own_block(bench):
    bench.write("g.txt", TOP + CELLULAR + "It is a module\n" + TOP.replace("HERON", "EGRET") + CELLULAR)
    out = bench.rfmpe("grant", "g.txt").out
    assert [block["grant"]["fcc"]["id"] for block in yaml.safe_load_all(out)] == ["2ABCD-HERON", "2ABCD-EGRET"]
    assert "Ada" not in out


def test_the_block_of_a_pdf_has_no_name_and_can_be_pasted(bench, pdf):
    conditions = "Output power is conducted.Only OEM integrators may install it. The maximum gain is 2 dBi."
    line = ([["15C", "2412.0", "-", "2462.0", "0.05"]], [])
    bench.write("g.pdf", pdf(*TOP.splitlines(), line, conditions, "Bo B. Example", "Product Assessor"))
    out = bench.rfmpe("grant", "g.pdf").out
    assert "Example" not in out and out.endswith("# - Only OEM integrators may install it.\n")
    # 0.05 W is 16.99 dBm.
    for power, outcome in (("16 dBm", "passed"), ("18 dBm", "failed")):
        assert bench.results(simple(power, radio=textwrap.dedent(out)))["fcc::grant[r:b:m:a]"].outcome == outcome


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("FCC ID: 2ABCD-HERON\n15C 2402.0 - 2480.0 0.002", "is no FCC grant"),
        (TOP + "15B -", "is no grant of a transmitter"),
        (TOP + CELLULAR + "15C 2402.0 - 2480.0 0.002 0.004", "line 7: cannot read the grant's line"),
    ],
)
def test_what_is_no_grant_of_a_transmitter(refusal, text, message):
    assert message in refusal(text, verb="grant")
