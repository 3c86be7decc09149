"""What the exhibit shows of a duty that follows from bursts, and of a cap on duty."""

import pytest
from support import MANIFEST, simple


def exhibit(bench, mode, radio=""):
    manifest = simple(mode, frequency="868.1 MHz", distance="5 mm", radio=radio, top="rules: [icnirp-1998]")
    bench.write(MANIFEST, manifest)
    bench.rfmpe("check", "--html", "e.html")
    return bench.read("e.html")


@pytest.mark.parametrize(
    ("power", "radio", "says"),
    [
        ("100 mW", "", "Alone on air, the least interval that passes is 5 s."),
        ("20 mW", "", "Alone on air, it would pass with no credit for duty."),
        ("10 mW", "caps: [eu-srd-duty]", "Alone on air, the least interval that passes is 100 s."),
        ("10 W", "", "No interval passes."),
    ],
)
def test_the_working_and_the_least_interval(bench, power, radio, says):
    page = exhibit(bench, f"{{power: {power}, duty: {{airtime: 1 s, every: 200 s}}}}", radio)
    assert f"r:b:m:a: <code>Duty of 1 s every 200 s = 2 s of the worst six minutes = 0.5556%</code> {says}" in page


def test_a_cap_on_duty(bench):
    page = exhibit(bench, "{power: 0 dBm, duty: 0.5%}", "caps: [eu-srd-duty]")
    assert "13.98 dBm ERP, and a duty of 1%, against which it has 0.5% of its worst hour" in page
    assert "13.98 dBm (25 mW) ERP, for at most 1% of any hour" in page
    assert "Duty from timing" not in page
