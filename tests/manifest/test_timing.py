"""`duty` as bursts or as a reference, and `frequency` as a reference: what they read, and what they refuse."""

import pytest
from pytest import approx
from support import simple

HEADER = """\
#define PAUSE_MS 2000
#define TICKS 500
#define SF 12
#define BYTES 25
#define WIDTH_CODE 0
#define RATE_CODE 2
#define PERMILLE 25
#define ZERO 0
#define FOREVER -1
#define CHANNEL 15
static const uint32_t hops[] = {915000000, 903900000, 927500000};
static const uint8_t factors[] = {7, 12, 9};
static const uint32_t widths_hz[] = {500000, 125000};
static const float pauses_s[] = {60, 2.5, 600};
#define HALF 7.5
"""
SF12_38_BYTES_S = 1.974272


def ref(key, more=""):
    return f"{{file: node.h, key: {key}{', ' * bool(more)}{more}}}"


def lora(every="1 min", **keys):
    packet = {"sf": 12, "bandwidth": "125 kHz", "payload": 38} | keys
    return f"{{lora: {{{', '.join(f'{key}: {value}' for key, value in packet.items())}}}, every: {every}}}"


def timed(duty, frequency="902-928 MHz"):
    return simple(f"{{power: 20 dBm, duty: {duty}}}", frequency=frequency)


@pytest.fixture(autouse=True)
def _header(bench):
    bench.write("node.h", HEADER)


@pytest.mark.parametrize(
    ("duty", "fraction"),
    [
        ("{airtime: 400 ms, every: 10 s}", 0.04),
        ("{airtime: 400000 µs, every: 0.5min}", 0.4 / 30),
        ("{airtime: 18 s, every: 1 h}", 18 / 360),
        ("{airtime: 3 s, every: 2 s}", 1),
        (f"{{airtime: 100 ms, every: {ref('PAUSE_MS', 'unit: ms')}}}", 0.05),
        (f"{{airtime: 100 ms, every: {ref('TICKS', 'unit: 10 ms, offset: -1 s')}}}", 0.1 / 4),
        (f"{{airtime: 100 ms, every: {ref('pauses_s', 'unit: s')}}}", 0.1 / 2.5),
        (f"{{airtime: {ref('pauses_s', 'unit: ms')}, every: 6 s}}", 0.1),
        (f"{{airtime: 1 s, every: {ref('ZERO', 'values: {0: 1 min}')}}}", 1 / 60),
        (f"{{airtime: 1 s, every: {ref('ABSENT', 'unit: s, default: 20 s')}}}", 1 / 20),
        (ref("PERMILLE", "unit: 0.1%"), 0.025),
        (ref("factors", 'unit: "%"'), 0.12),
        (ref("RATE_CODE", "values: {2: 1/8}"), 0.125),
        (lora(), SF12_38_BYTES_S / 60),
        (lora(sf=ref("factors"), bandwidth=ref("widths_hz", "unit: Hz")), SF12_38_BYTES_S / 60),
        (lora(payload=ref("BYTES", "offset: 13")), SF12_38_BYTES_S / 60),
        (lora(payload="38 bytes", bandwidth=ref("WIDTH_CODE", "values: {0: 125 kHz}")), SF12_38_BYTES_S / 60),
        (lora("1 s", sf=8, payload=10, coding_rate="4/6", preamble=12, header="false"), 0.086528),
        (
            lora("1 s", sf=8, payload=10, coding_rate=ref("RATE_CODE", "offset: 4"), preamble=ref("SF"), header=False),
            0.086528,
        ),
        (lora("1 s", sf="SF7", payload=40, crc="false"), 0.082176),
    ],
)
def test_the_duty_of_the_worst_six_minutes(bench, duty, fraction):
    assert bench.one(timed(duty)).duty == approx(fraction)


@pytest.mark.parametrize(
    ("frequency", "span"),
    [
        (ref("hops", "unit: Hz"), (903.9, 927.5)),
        (ref("CHANNEL", "unit: 5 MHz, offset: 2350 MHz"), (2425, 2425)),
        (ref("ZERO", "values: {0: 868.1 MHz, 1: 915 MHz}"), (868.1, 868.1)),
        (ref("ABSENT", "unit: Hz, default: 868.1 MHz"), (868.1, 868.1)),
    ],
)
def test_a_frequency_is_the_range_of_its_matches(bench, frequency, span):
    assert bench.one(simple(frequency=frequency)).emission.span == span


def test_a_default_counts_beside_the_matches_where_some_build_lacks_the_key(bench):
    bench.write("node.h", "#define HZ 915000000\n#define GAP 60\n#ifdef TRIAL\n#undef HZ\n#undef GAP\n#endif\n")
    duty = f"{{airtime: 1 s, every: {ref('GAP', 'unit: s, default: 10 s')}}}"
    result = bench.one(timed(duty, ref("HZ", "unit: Hz, default: 920 MHz")))
    assert (result.emission.span, result.duty) == ((915, 920), approx(0.1))
    assert "'GAP' is not set in node.h, so the manifest's default interval is used." in result.notes


@pytest.mark.parametrize(
    ("duty", "error"),
    [
        ("{airtime: 400 ms}", "yaml:12: 'duty' has no 'every'"),
        ("{every: 10 s}", "yaml:12: 'duty' has no 'airtime'"),
        ("{}", "yaml:12: 'duty' is an empty mapping"),
        ("[1%]", "yaml:12: 'duty' is a list"),
        ("{airtime: 400, every: 10 s}", "yaml:12: '400' has no unit; 'airtime' is a time above zero in us, ms, s"),
        ("{airtime: 400 ms, every: 10 m}", "yaml:12: '10 m' has the wrong unit"),
        ("{airtime: 400 ms, every: 0 s}", "yaml:12: '0 s' gives 0 s, which is no interval"),
        ("{airtime: -1 ms, every: 1 s}", "yaml:12: '-1 ms' gives -1 ms, which is no airtime"),
        ("{airtime: 1 s, evry: 9 s}", "yaml:12: unknown key 'evry' in 'duty'; did you mean 'every'?"),
        ("{airtime: 1 s, every: 9 s, file: node.h}", "yaml:12: unknown key 'file' in 'duty'"),
        (lora().replace("every", "airtime: 1 s, every"), "yaml:12: 'lora' gives the airtime already"),
        ("{lora: SF7, every: 1 s}", "yaml:12: 'lora' is 'SF7'; write a mapping"),
        ("{lora: {sf: 7, payload: 1}, every: 1 s}", "yaml:12: 'lora' has no 'bandwidth'"),
        (lora(sf=13), "yaml:12: '13' gives 13, which is no spreading factor; 'sf' is a whole number from 5 to 12"),
        (lora(sf="SF4"), "no spreading factor"),
        (lora(payload=256), "no payload; 'payload' is a whole number of bytes from 0 to 255"),
        (lora(preamble=0), "no preamble"),
        (lora(coding_rate="4/9"), "no coding rate"),
        (lora(coding_rate="3/5"), "cannot read '3/5'"),
        (lora(bandwidth="125 MHz"), "gives 125000 kHz, which is no LoRa bandwidth"),
        (lora(bandwidth=125), "'125' has no unit"),
        (lora(crc="yes"), "yaml:12: 'yes' is not a boolean"),
        (lora(ref("ZERO", "unit: s")), "node.h:8: 'ZERO = 0' gives 0 s, which is no interval"),
        (lora(ref("FOREVER", "unit: s")), "node.h:9: 'FOREVER = -1' gives -1 s"),
        (lora(ref("TICKS")), "yaml:12: the firmware reference has no 'unit'; add a line such as 'unit: s'"),
        (lora(ref("TICKS", "unit: dBm")), "yaml:12: cannot read 'dBm'; write the unit of the raw value: us, ms, s,"),
        (lora(ref("TICKS", "unit: 0 ms")), "yaml:12: '0 ms' is not above zero"),
        (lora(ref("TICKS", "unit: ms, offset: 3 dB")), "yaml:12: '3 dB' has an ambiguous unit"),
        (lora(ref("TICKS", "unit: ms, default: 0 s")), "yaml:12: '0 s' gives 0 s, which is no interval"),
        (lora(ref("TOCKS", "unit: ms")), "'TOCKS' matches nothing in node.h, and the interval is then unknown"),
        (lora(sf=ref("CHANNEL")), "node.h:10: 'CHANNEL = 15' gives 15, which is no spreading factor"),
        (lora(sf=ref("HALF")), "node.h:15: 'HALF = 7.5' gives 7.5"),
        (lora(sf=ref("SF", "offset: 1")), "node.h:3: 'SF = 12' gives 13"),
        (lora(sf=ref("SF", "values: {0: 7}")), "node.h:3: 'SF = 12', but 'values' has only 0; add 12 with its spread"),
        (lora(coding_rate=ref("RATE_CODE")), "Map a driver's own codes with 'values'"),
        (ref("TICKS", 'unit: "%"'), "node.h:2: 'TICKS = 500' gives 500%, which is no duty"),
        (ref("ZERO", 'unit: "%"'), "node.h:8: 'ZERO = 0' gives 0%"),
        (ref("PERMILLE"), "add a line such as 'unit: \"%\"'"),
    ],
)
def test_bad_timing_is_one_error_at_its_line(bench, duty, error):
    (line,) = bench.errors(timed(duty)).splitlines()
    assert error in line


@pytest.mark.parametrize(
    ("frequency", "error"),
    [
        (ref("hops"), "yaml:10: the firmware reference has no 'unit'"),
        (ref("hops", "unit: MHz"), "node.h:11: 'hops = 915000000' gives 915000000 MHz, which is no radio frequency"),
        (ref("ZERO", "unit: Hz"), "node.h:8: 'ZERO = 0' gives 0 MHz"),
    ],
)
def test_a_bad_frequency_is_one_error_at_its_line(bench, frequency, error):
    (line,) = bench.errors(simple(frequency=frequency)).splitlines()
    assert error in line


def test_timing_holds_up_to_10_ghz_and_a_share_beyond(bench):
    assert bench.one(timed("{airtime: 1 s, every: 10 s}", "10 GHz")).duty == approx(0.1)
    assert "yaml:12: 9000-10001 MHz is above 10 GHz" in bench.errors(timed(lora(), "9000-10001 MHz"))
    assert bench.one(timed(ref("SF", 'unit: "%"'), "60 GHz")).duty == approx(0.12)


@pytest.mark.parametrize(
    ("other", "error"),
    [("GAP 5", "may lower GAP"), ("GAP 90", None), ("HZ 868000000", "may change HZ"), ("HZ 915000000", None)],
)
def test_an_included_header_may_not_be_worse(bench, other, error):
    bench.write("node.h", '#include "site.h"\n#ifndef SITE\n#define GAP 60\n#define HZ 915000000\n#endif\n')
    bench.write("site.h", f"#define {other}\n")
    manifest = timed(f"{{airtime: 1 s, every: {ref('GAP', 'unit: s')}}}", ref("HZ", "unit: Hz"))
    assert error in bench.errors(manifest) if error else bench.one(manifest).duty == approx(1 / 60)


def test_a_tables_mode_takes_timing_and_a_rows_higher_duty_counts(bench):
    bench.write("t.csv", "Band,Mode,Max power (dBm),Duty (%)\nUS915,up,20,\nUS915,up,19,1\nUS915,up,18,50\n")
    device = bench.load(
        "device: D\ndistance: 20 cm\nantennas: {a: {gain: 0 dBi}}\n"
        "radios: {r: {antennas: [a], table: t.csv, bands: {US915: {modes: {up: {duty: {airtime: 18 s, every: 1 h}}}}}}}"
    )
    duties = [(emission.duty, emission.hourly_duty) for emission in device.combinations[0].emissions]
    assert duties == [approx((0.05, 0.005)), approx((0.05, 0.05)), approx((0.5, 0.5))]
