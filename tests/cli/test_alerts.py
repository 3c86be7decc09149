"""What `rfmpe diff` puts first: every way to a green run that is not less power."""

import re

import pytest
from markdown_it import MarkdownIt
from support import MANIFEST, NASTY, many, radios, simple

CERTIFIED = "certified: d.lock.yaml"
SAMPLE = "Sample (d.rfmpe.yaml)"


def alerts(bench):
    """Each title with its details."""
    done, found = bench.rfmpe("diff", "HEAD"), {}
    assert done.status == 0, done
    heading, *lines = done.out.partition("\n\n")[0].splitlines()
    for line in lines if heading == "Review these first:" else ():
        if line.startswith("    "):
            next(reversed(found.values())).append(line.strip())
        else:
            found[line.strip()] = []
    return found


def change(bench, old, new):
    bench.write(MANIFEST, old)
    bench.commit()
    bench.write(MANIFEST, new)
    return alerts(bench)


@pytest.fixture
def certified(bench):
    bench.write(MANIFEST, simple(top=CERTIFIED))
    bench.rfmpe("lock", MANIFEST)
    bench.commit()
    return bench


def relock(bench, power, manifest=MANIFEST):
    bench.edit(manifest, "18 dBm", power)
    assert bench.rfmpe("lock", manifest).status == 0


def test_a_raise_with_a_fresh_record(certified):
    relock(certified, "21 dBm")
    ((title, (detail,)),) = alerts(certified).items()
    assert title == "The record d.lock.yaml was rewritten, and raises 1 check"
    assert detail.startswith("r:b:m:a: ") and "was 18 dBm and is now 21 dBm (+3.00 dB)" in detail
    markdown = certified.rfmpe("diff", "HEAD", "--markdown").out
    assert markdown.index(f"**{title}**") < markdown.index(detail) < markdown.index("1 worse")


def test_a_record_raised_ahead_of_the_power(certified):
    relock(certified, "21 dBm")
    certified.edit(MANIFEST, "21 dBm", "18 dBm")
    assert "+3.00 dB" in str(alerts(certified))


def test_a_record_that_is_lowered_or_only_has_other_line_ends(certified):
    certified.write("d.lock.yaml", certified.read("d.lock.yaml").replace("\n", "\r\n").encode())
    assert alerts(certified) == {}
    relock(certified, "17 dBm")
    assert alerts(certified) == {"The record d.lock.yaml was rewritten, and raises nothing": []}


@pytest.mark.parametrize("also", [("Sample", "Other"), ("d.lock", "e.lock")], ids=["same record", "same device"])
def test_new_names_do_not_hide_a_raise(certified, also):
    certified.git("mv", MANIFEST, "e.rfmpe.yaml")
    certified.edit("e.rfmpe.yaml", *also)
    relock(certified, "21 dBm", "e.rfmpe.yaml")
    ((title, (detail,)),) = alerts(certified).items()
    assert (title.endswith("raises 1 check"), "+3.00 dB" in detail) == (True, True)
    assert "1 check differs from HEAD: 1 worse." in certified.rfmpe("diff", "HEAD").out


def test_a_manifest_that_was_invalid_still_had_its_record(certified):
    certified.edit(MANIFEST, "20 cm", "20")
    certified.commit()
    certified.edit(MANIFEST, "distance: 20", "distance: 20 cm")
    relock(certified, "21 dBm")
    assert "+3.00 dB" in str(alerts(certified))


def test_a_first_record_and_one_that_replaces_a_broken_one(bench):
    change(bench, simple(), simple())
    bench.write(MANIFEST, simple(top=CERTIFIED))
    bench.rfmpe("lock", MANIFEST)
    assert list(alerts(bench)) == ["The record d.lock.yaml is new, so Sample counts as certified as it now stands"]
    good = bench.read("d.lock.yaml")
    bench.write("d.lock.yaml", "<<<<<<< ours")
    bench.commit()
    bench.write("d.lock.yaml", good)
    assert "the old one cannot be read" in next(iter(alerts(bench)))


def test_a_dropped_certified_line(certified):
    certified.edit(MANIFEST, CERTIFIED, "")
    assert "the 'certified' line" in alerts(certified)[f"Part of {SAMPLE} left the gate"][0]


@pytest.mark.parametrize(
    "deed",
    [
        lambda bench: bench.git("rm", "-q", f"rf/{MANIFEST}"),
        lambda bench: bench.git("mv", "rf", "build"),
        lambda bench: bench.write("pytest.ini", "[pytest]\nnorecursedirs = rf"),
        lambda bench: bench.write("pytest.ini", "[pytest]\nrfmpe_manifests = other.yaml"),
    ],
    ids=["deleted", "moved", "skipped", "other globs"],
)
def test_a_device_that_left(bench, deed):
    bench.write(f"rf/{MANIFEST}", simple())
    bench.commit()
    deed(bench)
    assert next(iter(alerts(bench))).startswith("The device Sample (rf/d.rfmpe.yaml) left the gate")


TWO = ("2412 MHz", "10 dBm"), ("900 MHz", "10 dBm")
SECOND_BAND = "18 dBm\n      c: {frequency: 900 MHz, modes: {m: 1 dBm}}"
ALONE = "simultaneous: [[r]]"


@pytest.mark.parametrize(
    ("old", "new", "title", "detail"),
    [
        (radios(*TWO), radios(TWO[0]), "left the gate", "the radio r1"),
        (simple(SECOND_BAND, top=ALONE), simple(), "left the gate", "the band r:c"),
        (simple(top="rules: [fcc, rss102-6]"), simple(), "left the gate", "the rule set rss102-6"),
        (simple(radio="max_eirp: 1 W"), simple(), "less strictly", "the cap is gone in 1 check: fcc::cap[r:b:m:a]"),
        (
            simple(
                "{power: 0 dBm, duty: 1%}", frequency="868 MHz", radio="caps: [eu-srd-duty]", top="rules: [icnirp-1998]"
            ),
            simple("{power: 0 dBm, duty: 1%}", frequency="868 MHz", radio="caps: [eu-srd]", top="rules: [icnirp-1998]"),
            "less strictly",
            "the cap is no longer on duty in 1 check: icnirp-1998::cap[r:b:m:a]",
        ),
        (
            simple(radio="max_eirp: 1 W"),
            simple(radio="max_eirp: 2 W"),
            "less strictly",
            "the cap is higher in 1 check: fcc::cap[r:b:m:a]",
        ),
        (
            radios(*TWO),
            radios(*TWO, top="simultaneous: [[r0], [r1]]"),
            "less strictly",
            "r0 and r1 are no longer summed",
        ),
        (simple(top="min_margin: 3 dB"), simple(), "less strictly", "min_margin was 3 dB and is now 0 dB"),
        (
            simple(),
            simple(top="exposure: occupational"),
            "less strictly",
            "exposure was general and is now occupational",
        ),
    ],
    ids=["radio", "band", "rule set", "cap", "cap on duty", "higher cap", "sum", "min_margin", "exposure"],
)
def test_a_narrower_gate_and_not_a_wider_one(bench, old, new, title, detail):
    ((found, details),) = change(bench, old, new).items()
    assert (found.endswith(title), details) == (True, [detail])
    assert change(bench, new, old) == {}


DRIVER = "void init(void) {\n  radio_set_tx_power(14);\n  led_on();\n}\n"


@pytest.fixture
def watched(bench):
    bench.write(MANIFEST, simple(top="watch: [src/**, {files: board.h, all: true}]"))
    bench.write("src/radio.c", DRIVER)
    bench.write("board.h", "")
    bench.commit()
    bench.rfmpe("review")
    assert list(alerts(bench).values()) == [["src/radio.c: 1 statement"]]
    bench.commit()
    return bench


def test_watched_statements_before_and_after_they_are_accepted(watched):
    watched.edit("src/radio.c", "led_on", "led_off")
    assert alerts(watched) == {}
    watched.edit("src/radio.c", "14", "22")
    assert alerts(watched)[f"Watched statements of {SAMPLE} have changed, and are not yet accepted"][0].startswith(
        "src/radio.c:2: "
    )
    watched.rfmpe("review")
    ((title, details),) = alerts(watched).items()
    assert title == "The reviewed file d.reviewed.yaml accepts 1 change to watched statements"
    assert [details[0], *details[-2:]] == [
        *("src/radio.c: changed", "was: radio_set_tx_power(14)", "now: radio_set_tx_power(22)")
    ]
    assert "now: radio_set_tx_power(22)" in watched.rfmpe("diff", "HEAD", "--markdown").out


def test_a_narrower_watch(watched):
    watched.write("src/other.c", "")
    watched.edit(MANIFEST, "{files: board.h, all: true}", "board.h, '!src/radio.c'")
    watched.rfmpe("review")
    accepted, left = alerts(watched).values()
    assert accepted[0] == "src/radio.c: removed"
    assert left == [
        "every statement of 'board.h' is no longer under 'watch'",
        "'src/radio.c' is now left out of 'watch'",
    ]


@pytest.mark.parametrize("status", [0, 2], ids=["with its file", "alone"])
def test_a_dropped_watch(watched, status):
    watched.write(MANIFEST, simple("20 dBm"))
    if not status:
        watched.git("rm", "-q", "d.reviewed.yaml")
    done = watched.rfmpe("diff", "HEAD")
    assert (done.status, "the 'watch' key" in done.out, "-2.00 dB" in done.out) == (status, True, True)


def test_a_reviewed_file_that_is_or_was_broken(watched):
    good = watched.read("d.reviewed.yaml")
    watched.write("d.reviewed.yaml", "<<<<<<< ours")
    done = watched.rfmpe("diff", "HEAD")
    assert (done.status, "Review these" in done.out, "its source is not watched" in done.out) == (2, False, True)
    watched.commit()
    watched.write("d.reviewed.yaml", good.encode())
    assert "cannot be read to tell what it accepts" in next(iter(alerts(watched)))


def test_history_leaves_the_watch_out(watched):
    watched.write("shared.rfmpe.yaml", "watch: [src/**]")
    watched.edit("src/radio.c", "14", "22")
    watched.commit()
    done = watched.rfmpe("history")
    assert ("1 of 3 commits" in done.out, "shared" in done.out, "PASS" in done.out) == (True, False, True)


def test_names_cannot_command_a_ci_runner(bench):
    bench.write(MANIFEST, simple().replace("Sample", "'::error::a ##[error]b'"))
    bench.commit()
    bench.git("rm", "-q", MANIFEST)
    for out in (bench.rfmpe("diff", "HEAD").out, bench.rfmpe("history").out):
        assert "error::a" in out and not re.search(r"(?m)^\s*::|##\[", out)


def waived(power="38 dBm", check="fcc::*", until="2999-01-01", down_to="-2 dB", reason="trial"):
    return simple(power, top=f"waivers: [{{check: '{check}', reason: '{reason}', until: {until}, down_to: {down_to}}}]")


def test_a_waiver_that_is_added(bench):
    assert change(bench, simple(), waived()) == {
        f"A waiver of {SAMPLE} was added": [
            "d.rfmpe.yaml:13: 'fcc::*' until 2999-01-01, down to -2 dB: trial",
            "now waived: fcc::exposure[r:b:m:a], -0.99 dB",
        ]
    }


@pytest.mark.parametrize("wider", [{"until": "2999-01-02"}, {"down_to": "-3 dB"}, {"check": "*"}], ids=str)
def test_a_waiver_that_is_widened_and_not_one_that_is_narrowed(bench, wider):
    details = change(bench, waived(), waived(**wider))[f"A waiver of {SAMPLE} was widened"]
    assert details[1:] == ["was: 'fcc::*' until 2999-01-01, down to -2 dB"]
    assert change(bench, waived(**wider), waived(reason="reworded")) == {}


def test_a_raise_under_a_standing_waiver(bench):
    assert change(bench, waived("30 dBm"), waived()) == {
        f"A standing waiver of {SAMPLE} lets more through": ["now waived: fcc::exposure[r:b:m:a], -0.99 dB"]
    }


def test_markdown_keeps_text_text_and_every_title_within_its_size(bench):
    bench.commit()
    waiver = f"\nwaivers: [{{check: '*', reason: '{NASTY}```', until: 2999-01-01, down_to: -9 dB}}]"
    for number in range(60):
        bench.write(f"d{number}.rfmpe.yaml", many(40).replace("Sample", f'"{NASTY}"') + waiver)
    markdown = bench.rfmpe("diff", "HEAD", "--markdown").out
    html = MarkdownIt().enable("table").render(markdown)
    assert (len(markdown.encode()) <= 60_000, html.count("was added</strong>")) == (True, 60)
    assert not any(tag in html for tag in ("<script", "<a ", "<strong>b"))


@pytest.mark.parametrize("wider", [", up_to: 3 dB", ""])
def test_a_waiver_that_covers_a_larger_raise_is_widened(bench, wider):
    def bounded(bound):
        waiver = f"{{check: 'certified::*', reason: trial, until: 2999-01-01{bound}}}"
        return simple(top=f"{CERTIFIED}\nwaivers: [{waiver}]")

    bench.write(MANIFEST, simple(top=CERTIFIED))
    bench.rfmpe("lock")
    details = change(bench, bounded(", up_to: 0.5 dB"), bounded(wider))[f"A waiver of {SAMPLE} was widened"]
    assert details[1:] == ["was: 'certified::*' until 2999-01-01, up to 0.5 dB"]
    assert change(bench, bounded(wider), bounded(", up_to: 0.5 dB")) == {}
