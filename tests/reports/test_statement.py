"""The statement for the user manual, and grants in the exhibit."""

import re

import pytest
from markdown_it import MarkdownIt
from support import MANIFEST, NASTY, many, simple

GRANTS = "grant: {fcc: {id: 2X-M, alone: true}, rss102-6: {id: 000-M}}"
WAIVER = "waivers: [{check: '*', reason: in test, until: 2999-01-01, down_to: -9 dB}]"


def statement(bench, manifest):
    bench.write(MANIFEST, manifest)
    assert bench.rfmpe("check", "--statement=s.md").status == 0
    return bench.read("s.md")


def test_each_regulator_gets_its_text(bench):
    modes = "17±1 dBm\n          far: {power: 10 dBm, duty: 50%, distance: 22.5 cm, rules: [fcc]}"
    rules = "rules: [fcc, fcc-v06, rss102-6, icnirp-1998, mic-japan]"
    text = statement(bench, simple(modes, gain="2.001 dBi", radio=GRANTS, top=rules))
    head, fcc, canada, europe, japan = text.split("### ")
    assert "a draft for the lab" in head
    assert all("at least 22.5 cm" in part and "uncontrolled" in part for part in (fcc, canada, europe, japan))
    assert (fcc.count("Contains FCC ID: 2X-M"), "Contains IC: 000-M" in canada, "Contains" in europe) == (
        1,
        True,
        False,
    )
    assert all(
        words in canada for words in ("limites d'exposition", "environnement non contrôlé", "CNR-102", "22,5 cm")
    )
    assert "| r | b | 2412-2462 MHz | 18 dBm | 20.01 dBm |" in europe
    assert "Do not add another transmitter" in fcc


@pytest.mark.parametrize(
    ("manifest", "has", "lacks"),
    [
        (simple(radio=GRANTS, top="ids: {FCC: 2x-m}"), "20 cm", "Contains"),
        (simple(top="exposure: occupational"), "for a controlled environment", "uncontrolled"),
        (simple("0 dBm", distance="5 mm"), "at least 5 mm", "limb"),
        (simple("0 dBm", distance="5 mm", top="body: limb"), "worn on a limb", "Do not add"),
        (simple("-3 dBm", distance="0 mm"), "touching the body", "at least"),
        (simple("{channels: {ch1: 1 dBm, ch11: 2 dBm}}", top="rules: [icnirp-2020]"), "| 2412-2462 MHz | 2 dBm", "FCC"),
        (simple("{erp: 0 dBm}", top="rules: [icnirp-2020]").replace("antennas: [a]", ""), "| - | 2.15 dBm |", "FCC"),
    ],
    ids=range(7),
)
def test_what_the_statement_says(bench, manifest, has, lacks):
    text = statement(bench, manifest)
    assert (has in text, lacks in text) == (True, False)


def test_users_text_stays_text(bench):
    manifest = simple(radio=f"grant: {{fcc: {{id: '{NASTY}'}}}}").replace("Sample", f'"{NASTY}\\n# x"')
    html = MarkdownIt().render(statement(bench, manifest))
    assert set(re.findall(r"<(\w+)", html)) == {"h1", "h2", "h3", "p", "ul", "li"}
    assert (html.count("<h1"), html.count("&lt;script&gt;")) == (1, 2)


@pytest.mark.parametrize(
    ("manifest", "reason"),
    [
        (simple("40 dBm"), "a check fails"),
        (simple(radio="grant: {fcc: {id: 2X-M, distance: 30 cm}}"), "a check fails"),
        (simple("40 dBm", top=WAIVER), "only waived"),
        (simple("18 dBm  # CHANGE"), "marked CHANGE"),
        (simple("18"), "invalid"),
    ],
    ids=range(5),
)
def test_only_a_device_that_passes_gets_one(bench, manifest, reason):
    statement(bench, simple())
    bench.write(MANIFEST, manifest)
    out = bench.rfmpe("check", "--statement=s.md").out
    assert re.search(f"Deleted the earlier statement s.md\nNo statement for .*{reason}", out)
    assert not (bench.folder / "s.md").exists()

    bench.write("notes.md", "Mine")
    bench.rfmpe("check", "--statement=notes.md")
    assert bench.read("notes.md") == "Mine"

    bench.write("other.rfmpe.yaml", simple().replace("Sample", "Other"))
    bench.rfmpe("check", "--statement=s.md")
    _, first, second = bench.read("s.md").split("\n## ")
    assert (reason in first, " cm" in first, "at least 20 cm" in second) == (True, False, True)


def test_pytest_writes_the_same_bytes_and_none_in_a_partial_run(bench):
    text = statement(bench, many(2, "0 dBm"))
    assert bench.pytest("--rfmpe-statement=p.md").status == 0
    assert bench.read("p.md") == text
    assert "not all of its checks were run" in bench.pytest("--rfmpe-statement=p.md", "-k", ":m0:").out
    assert not (bench.folder / "p.md").exists()


def test_the_exhibit_sets_the_terms_beside_the_figures(bench):
    terms = "outputs: {frequency: 2402-2480 MHz, power: 0.1 W}, max_gain: 3.9 dBi, distance: 20 cm, alone: true"
    bench.write(MANIFEST, simple("18±1 dBm", gain="3 dBi", radio=f"grant: {{fcc: {{id: <i>M, {terms}}}}}"))
    assert bench.rfmpe("check", "--html=e.html").status == 0
    html = bench.read("e.html")
    assert "2402-2480 MHz<br>20 dBm conducted (0.1 W)<br>3.9 dBi<br>at least 20 cm" in html
    assert "2412-2462 MHz<br>17 dBm conducted<br>3 dBi<br>20 cm" in html
    assert ("<i>M" in html, html.count("&lt;i&gt;M"), "Other transmitters" in html) == (False, 2, True)
    assert "<td>+0.90</td><td>3.90</td>" in html
    assert "tightest margin to a grant is <b>+0.90 dB" in html
    bench.edit(MANIFEST, "distance: 20 cm, alone", "distance: 30 cm, alone")
    bench.rfmpe("check", "--html=e.html")
    assert "closer than a grant allows" in bench.read("e.html")
