import hashlib
import re
import shutil

import pytest
from pytest import approx
from support import MANIFEST, MIXED, NASTY, REPO, db, density, many, radios, simple

from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.reports.exhibit.page import render


def cells(html, start):
    """The other cells of each row that has this name."""
    rows = (row for row in html.split("<tr") if f'class="name">{start}</td>' in row)
    return [re.findall(r"<td[^>]*>(.*?)</td>", row)[1:] for row in rows]


def test_the_exhibit_has_a_labs_figures(bench, report):
    manifest = radios(("2412 MHz", "{power: 29±1 dBm, measured: 29.5 dBm}"), ("900 MHz", "{power: 1 W, duty: 50%}"))
    html = report("html", manifest.replace("0 dBi", "[0 dBi, 0 dBi]"))
    wifi = 2 * density(30)
    assert cells(html, "r0:b:m") == [
        ["2412", "a", "conducted", "29.50", "891.3", "29.00", "+1", "30.00", "1000", "<code>d.rfmpe.yaml:5</code>"]
    ]
    assert cells(html, "r0:b:m:a")[0] == [
        *("2412", "30.00", "1000", "3.01", "2", "0", "100", "20"),
        *(f"{wifi:.4}", "1", f"{wifi:.4}", f"{-db(wifi):+.2f} dB", "passed"),
    ]
    for text in ("180/f²", "824/f", "10 log[(sum of 10^(G/20))^2 / 2] = 3.01 dBi", "keep at least 20 cm"):
        assert text in html
    assert "leaves out" not in html
    assert hashlib.sha256((bench.folder / MANIFEST).read_bytes()).hexdigest() in html
    assert ("checked against the regulation&#39;s own text" in html, "graded" in html) == (True, False)


TABLED = """
device: Sample
rules: [fcc, rss102-6]
distance: 20 cm
antennas: {a: {gain: [0 dBi, 0 dBi]}, b: {gain: [3 dBi, 3 dBi]}}
radios:
  r: {antennas: [a, b], bands: {2g: {frequency: 2400-2500 MHz}}, table: {file: t.csv, per_chain: true}}
"""


def test_every_row_stands_once_with_its_measured_power(bench, report):
    bench.write("t.csv", "Mode,Frequency (MHz),Measured (dBm),Max power (dBm)\ng,2462,9.5,10\ng,2412,19.25,20\n")
    assert [row[:5] + row[7:] for row in cells(report("html", TABLED), "r:2g:g")] == [
        ["2412", "a, b", "conducted, each chain", "19.25", "84.14", "20.00", "100", "<code>t.csv:3</code>"],
        ["2462", "a, b", "conducted, each chain", "9.50", "8.913", "10.00", "10", "<code>t.csv:2</code>"],
    ]


def test_a_long_table_keeps_what_matters_and_says_so(bench, report, monkeypatch):
    monkeypatch.setattr("pytest_rfmpe.reports.exhibit.long_tables.MOST_ROWS", 3)
    rows = "g,2412,10\ng,2437,20\ng,2462,19\nquiet,2412,0\n"
    bench.write("t.csv", f"Mode,Frequency (MHz),Max power (dBm)\n{rows}")
    html = report("html", TABLED)
    assert [[row[0] for row in cells(html, f"r:2g:{mode}")] for mode in ("g", "quiet")] == [["2437", "2462"], ["2412"]]
    assert [len(cells(html, f"r:2g:{name}")) for name in ("g:a", "g:b", "quiet:a", "quiet:b")] == [2, 2, 0, 2]
    assert html.count("has room for 3 rows, and leaves out 1.") == 3


def test_the_room_for_gain_is_that_of_the_tightest_mode_on_each_element(report):
    modes = "{power_per_chain: 22 dBm}, streams: {power_per_chain: 26 dBm, min_streams: 2}"
    html = report("html", radios(("5180 MHz", modes), ("900 MHz", "{eirp: 1 W}")).replace("0 dBi", "[3 dBi, 4 dBi]"))
    ratio, other = density(26 + db(2) + 4), density(30) / 0.6
    assert ratio > density(22 + db(2) + 6.53)
    assert (-db(ratio), db((1 - other) / ratio)) == approx((4.002, 2.253), abs=0.001)
    assert cells(html, "r0:b:a") == [["3.00, 4.00", "+4.00", "7.00, 8.00", "+2.25", "5.25, 6.25"]]
    assert not cells(html, "r1:b:a")


@pytest.mark.parametrize(
    ("members", "keys", "room"),
    [
        (["2 mW", "10 mW"], {"distance": "5 mm", "top": "rules: [icnirp-2020]"}, ["+10.00", "10.00", "+6.98", "6.98"]),
        (["30 dBm, low: 0 dBm", "38 dBm"], {}, ["+7.01", "7.01", "no gain passes"]),
        (["28 dBm"], {"top": "caps: [fcc-15.247]"}, ["+8.00", "8.00", "always alone"]),
        (["0.4 mW", "0.4 mW"], {"distance": "5 mm"}, ["not limited", "not limited"]),
        # For workers the room would be 14 dB, but beside 1 mW of an exempt 2.72 it is that of the general limit.
        (
            ["{power: 1 W, distance: 20 cm}", "1 mW"],
            {"distance": "5 mm", "top": "exposure: occupational"},
            ["+14.00", "14.00", "+5.01", "5.01"],
        ),
    ],
    ids=["portable", "none", "capped", "under-1-mw", "workers"],
)
def test_the_room_for_gain(report, members, keys, room):
    html = report("html", radios(*(("2480 MHz", mode) for mode in members), **keys))
    assert cells(html, "r0:b:a") == [["0.00", *room]]


@pytest.mark.parametrize(
    ("gains", "shown"), [([1, 1], "2 of 1.00"), (range(8), "0.00, 1.00, 2.00"), (range(9), "9 of 0.00 to 8.00")]
)
def test_many_elements_stay_short(report, gains, shown):
    html = report("html", simple(gain=f"[{', '.join(f'{dbi} dBi' for dbi in gains)}]"))
    assert cells(html, "r:b:a")[0][0].startswith(shown)


def test_caps_and_reflection_are_shown(report):
    members = [("5180 MHz", "{power: 20 dBm, bandwidth: 10 MHz, reflection: ground}"), ("3300-4200 MHz", "0 dBm")]
    members.append(("5745 MHz", "{power: 0 dBm, max_erp: 0.1 W}"))
    html = report("html", radios(*members, top="caps: [fcc-15.407-client]"))
    (exposure, named), (_, uncovered), (_, typed) = (cells(html, f"r{number}:b:m:a") for number in range(3))
    assert exposure[8:10] == ["2.56", f"{2.56 * density(20):.4}"]
    working = "min(23.98 dBm, 11 dBm/MHz + 10 log 10 MHz) = 21 dBm conducted"
    assert named == ["5180", "47 CFR 15.407(a)(1)(iv)", working, "20.00", "+1.00 dB", "passed"]
    assert (uncovered[1].startswith("No cap applies"), uncovered[-1]) == (True, "failed")
    assert typed[1:4] == ["stated in the manifest", "20 dBm ERP", "-2.15"]
    assert cells(html, "r0:b:m")[0][-2] == "10 MHz wide"
    assert ("<td>5150-5250 MHz</td>" in html, "<td>5250-5350 MHz</td>" in html) == (True, False)
    assert "tightest margin to a transmit power limit is <b>+1.00 dB" in html
    assert re.search(r"tightest exposure margin is <b>\+12\.9", html)


CERTIFIED = """
device: Sample
distance: 20 cm
certified: d.lock.yaml
antennas: {a: {gain: 0 dBi}}
radios:
  r:
    antennas: [a]
    tolerance: 0 dB
    bands:
      BLE:
        modes:
          kept: 10 dBm
          typed: 10 dBm
          read: {file: a.conf, key: TX, unit: dBm}
"""


@pytest.fixture
def locked(bench):
    bench.write("a.conf", "TX=8")
    bench.write(MANIFEST, CERTIFIED)
    assert bench.rfmpe("lock", MANIFEST).status == 0


def test_what_left_the_manifest_is_told_from_what_left_the_gate(report, locked):
    html = report("html", CERTIFIED.partition("          typed")[0].replace("10 dBm", "9 dBm"))
    assert "<code>r:ble:kept:a</code> -1.00 dB." in html
    assert "no longer declared: <code>r:ble:typed:a</code>." in html
    assert '<code>certified::change[r:ble:read:a]</code> <span class="is-failed">' in html


def test_a_record_that_no_manifest_names(report, locked):
    html = report("html", CERTIFIED.replace("certified: d.lock.yaml", ""))
    assert ("FAIL: not every" in html, "INVALID" in html) == (True, False)
    assert re.search(r'<h2>d.lock.yaml</h2>\s*<p class="lead"><code>record</code> <span class="is-failed">', html)


def test_a_manifest_that_was_left_out():
    html = render([Assessment(MANIFEST, None, [], 1)])
    assert ("PARTIAL RUN" in html, "left out of the run" in html) == (True, True)


@pytest.mark.parametrize(
    ("mode", "distance", "says"),
    [
        (
            "40 dBm",
            "20 cm",
            "keep at least 29 cm between the antennas and any person. The worst ratio reaches 1 at 28.3",
        ),
        ("0 dBm", "1 m", "keep at least 100 cm"),
        ("0 dBm", "5 mm", "none closer: r at 0.5 cm."),
        ("30 dBm", "5 mm", "No distance can be stated: a SAR evaluation is needed."),
    ],
)
def test_the_separation_distance(report, mode, distance, says):
    assert says in report("html", simple(mode, distance=distance))


@pytest.mark.parametrize("alone", [True, False])
def test_watched_code_stays_text_and_is_never_called_compliance(bench, report, alone):
    manifest = "watch: [src/*.c]" if alone else simple(top="watch: [src/*.c]")
    bench.write(MANIFEST, manifest)
    bench.write("src/kept.c", "int tx_power = 3;")
    bench.write("src/pa.c", "int tx_power = a < b ? 3 : 4;")
    assert bench.rfmpe("review").status == 0
    html = report("html", manifest)
    assert "Of 2 files, none changed." in html
    assert [text in html for text in ("complies", "RF exposure", "Tune-up powers")] == [not alone] * 3
    assert ("no exposure was assessed" in html) == alone
    bench.write("src/pa.c", "int tx_power = a <script> b;")
    html = report("html", manifest)
    assert ("&lt;script&gt;" in html.replace(" ", ""), "<script" in html, "<h3>Failures" in html) == (
        True,
        False,
        False,
    )
    assert ("Of 2 files, 1 changed." in html, "As reviewed: <code>src/kept.c</code>." in html) == (True, True)


def test_a_watch_that_finds_nothing_says_so(bench, report):
    bench.write(MANIFEST, "watch: [a.c]")
    bench.write("a.c", "int blink = 3;")
    assert bench.rfmpe("review").status == 0
    assert "No file has such a statement." in report("html", "watch: [a.c]")


BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


@pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome on PATH")
@pytest.mark.parametrize(
    ("manifest", "verdict", "rows"), [(MIXED, "FAIL", 3), (many(5000, "1 dBm"), "PASS", 5000)], ids=["failing", "large"]
)
def test_the_exhibit_in_a_browser(bench, manifest, verdict, rows):
    from playwright.sync_api import sync_playwright

    bench.write(MANIFEST, manifest)
    bench.rfmpe("check", "--html=r.html")
    url, requests = (bench.folder / "r.html").as_uri(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-quic"])
        for width, height in ((1280, 800), (390, 800)):
            page = browser.new_page(viewport={"width": width, "height": height})
            page.on("request", lambda request: requests.append(request.url))
            page.goto(url)
            assert page.inner_text(".verdict > strong").startswith(verdict)
            assert page.locator("#margins svg").first.bounding_box()["y"] < height
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert (page.locator("script").count(), page.locator(".exposures tbody tr").count()) == (0, rows)
        assert verdict == "PASS" or NASTY in page.inner_text("h1")
        browser.close()
    assert set(requests) == {url}


SCROLLING_TABLES = """[...document.querySelectorAll(".scroll")]
    .filter(box => box.scrollWidth > box.clientWidth).map(box => box.querySelector("tr").innerText)"""


@pytest.mark.skipif(not BROWSER, reason="no Chromium or Chrome on PATH")
def test_nothing_in_the_examples_exhibit_scrolls_sideways(bench):
    from playwright.sync_api import sync_playwright

    shutil.copytree(REPO / "example_project", bench.folder, dirs_exist_ok=True)
    assert bench.rfmpe("check", "--html=r.html").status == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-quic"])
        # A4 landscape, less its margins of 12 mm, is 1,031 pixels wide.
        for media, width in (("screen", 1200), ("screen", 800), ("print", 1031)):
            page = browser.new_page(viewport={"width": width, "height": 800})
            page.emulate_media(media=media)
            page.goto((bench.folder / "r.html").as_uri())
            assert {"Terms of the grants", "Duty from timing"} <= set(page.locator("h4").all_inner_texts())
            assert page.evaluate(SCROLLING_TABLES) == []
            assert page.evaluate("document.documentElement.scrollWidth") <= width
        browser.close()
