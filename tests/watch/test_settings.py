"""Which statements set something about a topic, which only report it, and how their names are scored."""

import pytest

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.watch.names import A_RADIO, NameScore, edition_of, names_in
from pytest_rfmpe.watch.reporting import only_reports
from pytest_rfmpe.watch.settings import Settings
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.vocabulary.rules import Grade

EDITION = edition_of(2)
POWER = EDITION.scorers["power"]


def parsed(text, name="a.c"):
    return PARSERS[language_of(name)](text, name)


def find(text, topic, name="a.c"):
    """Return the indexes of the direct statements, and of those inside a block about the topic."""
    return Settings(Source(parsed(text, name), language_of(name), name, EDITION), EDITION.scorers[topic]).find()


def is_setting(code, topic):
    """Return whether a statement counts, in a function of a file that names a radio."""
    return 2 in find(f"int radio;\nvoid f() {{\n{code}\n}}\n", topic)[0]


def cases(**by_topic):
    return [(topic, code) for topic, lines in by_topic.items() for code in lines]


# `regdomain` is a sure name, `lora_freq` a likely one, `freq` a possible one, and `channel` the weakest.
SETTINGS = cases(
    country=[
        "regdomain = x;",
        "if (regdomain > x) {}",
        "if (regdomain) {}",
        "if (regdomain(x)) {}",
        "f(REGION_US915);",
    ],
    frequency=[
        *(f"lora_freq {mark} 5;" for mark in ("=", "+=", "-=", "*=", "|=", "&=")),
        *(f"freq = {value};" for value in ("5", "true", "False", "HOME", "plan::HOME", '"a.1"', "min(freq, 5)")),
        *(f"if (freq {mark} 5) {{}}" for mark in ("<", ">", "<=", ">=")),
        *("if (5 < freq) {}", "lora_freq = x + 5;", "lora_freq = 0;", "freq = (uint8_t) 5;", "freq[i] = 5;"),
        *("int freq{5};", "freq_t x = 5;", "int freq[] = {{a}, {b}};", "int freq = 5, y = x;", "channel = 5;"),
        *("set_lora_freq(x);", "set_freq(x, 5);", "set_freq();", "freq(5);", "f(FREQ);", 'send("AT+BAND=5");'),
        *("#define FREQ x", "#undef FREQ", "#define X LORA_FREQ", "lora_freq = spi + 5;"),
    ],
    radios=["wifi_start();", "#define WIFI_MODE 1"],
)
OTHERS = cases(
    country=[
        "f(regdomain);",
        "regdomain(x);",
        "if (regdomain == x) {}",
        "if (regdomain != x) {}",
        "if (x == regdomain) {}",
        "if (x != regdomain) {}",
        "switch (x) { case REGION_US915: g(); }",
        "iw(5);",
    ],
    frequency=[
        *(f"freq = {value};" for value in ("x", "0", "0.0f", "x + 5", "NULL", "F()", '"abcdefghijklm"')),
        *("lora_freq = x;", "lora_freq = x[5];", "if (freq > 0) {}", "if (lora_freq > x) {}", "if (lora_freq) {}"),
        *("if (freq > x + y) {}", "for (; freq < 5;) {}", "if (LORA_FREQ) {}", "if (lora_freq(x)) {}", "f(CHANNEL);"),
        *("set_freq(x);", "get_config_freq();", "freq(x);", "channel(5);", "f(lora_freq);", 'f("a LORA_FREQ b");'),
        *("#define X FREQ", "#define X lora_freq", "#pragma LORA_FREQ", "freq = SPI + 5;", 'printf("%d", LORA_FREQ);'),
    ],
    radios=["wifi_mode = 1;"],
)


@pytest.mark.parametrize(("topic", "code"), SETTINGS)
def test_code_that_sets_picks_or_limits_a_value_counts(topic, code):
    assert is_setting(code, topic)


@pytest.mark.parametrize(("topic", "code"), OTHERS)
def test_code_that_only_passes_a_value_along_does_not_count(topic, code):
    text = f"int radio;\nvoid f() {{\n{code}\n}}\n"
    assert find(text, topic)[0] == set()


@pytest.mark.parametrize(
    ("name", "text", "topic", "direct"),
    [
        ("a.c", "int freq = 5;", "frequency", set()),
        ("radio.c", "int freq = 5;", "frequency", {0}),
        ("a.c", "int radio; void motor() { freq = 5; }", "frequency", set()),
        ("a.c", "int radio; void spi() { freq = 5; }", "frequency", set()),
        ("a.c", "void set_lora_freq(int x);", "frequency", set()),
        ("a.c", "void set_lora_freq(int x) {}", "frequency", set()),
        ("a.c", "enum plan { LORA_FREQ = 5 };", "frequency", set()),
        ("a.py", "class A(LORA_FREQ):\n    pass\n", "frequency", set()),
        ("a.rs", "enum Plan { LORA_FREQ = 5 }", "frequency", {1}),
        ("a.go", "func f() {\nlora_freq := 5\n}\n", "frequency", {1}),
        ("a.py", "f(lora_freq: 5)", "frequency", {0}),
        ("menu_ui.c", "int lora_freq = 5;", "frequency", set()),
        ("a.dts", "a { lora-freq = <&x>; };", "frequency", {1}),
        ("Kconfig", "config BT\n", "radios", {0}),
        ("a.ini", "lora_freq = x", "frequency", {0}),
        ("a.ini", "x = lora_freq", "frequency", {0}),
        ("a.yaml", "lora_freq: x", "frequency", {0}),
        ("a.yaml", "x: lora_freq", "frequency", set()),
        ("a.yaml", "x: regdomain", "country", {0}),
        ("a.yaml", 'x: "a regdomain"', "country", {0}),
        ("a.sh", "iw dev 5", "country", set()),
        ("a.sh", "iw reg set $x", "country", {0}),
        *((name, "x lora_freq 5", "frequency", {0}) for name in ("a.sh", "a.xyz")),
        *((name, "x lora_freq y", "frequency", set()) for name in ("a.sh", "a.xyz")),
        *((name, "x regdomain y", "country", {0}) for name in ("a.sh", "a.xyz")),
        *(("a.dts", f"&wifi {{ {key} = <1>; x = <1>; }};", "radios", {1}) for key in ("status", "disabled")),
        ("a.dts", "&uart { status = <1>; };", "radios", set()),
        ("a.dts", "&wifi { x = status; };", "radios", set()),
        ("a.yaml", "wifi:\n  enabled: true\n", "radios", {1}),
        ("a.yaml", "enabled: true\n", "radios", set()),
        ("a.c", "void wifi() { status = 1; }", "radios", set()),
    ],
)
def test_what_counts_depends_on_the_language_and_the_surroundings(name, text, topic, direct):
    assert find(text, topic, name)[0] == direct


@pytest.mark.parametrize(
    ("key", "tokens", "direct"), [("freq", 1000, {0}), ("freq", 1001, set()), ("lora_freq", 1001, {0})]
)
def test_a_very_long_statement_needs_a_strong_name(key, tokens, direct):
    assert find(f"{key} 5" + " x" * (tokens - 2), "frequency", "radio.xyz")[0] == direct


@pytest.mark.parametrize("word", ["return", "continue", "break", "goto out", "raise", "throw x"])
def test_an_exit_counts_under_a_limit_but_not_in_a_function(word):
    assert find(f"void f() {{ if (lora_freq > 5) {{ g(); {word}; }} }}", "frequency") == ({1}, {3})
    assert find(f"void lora_freq() {{ {word}; }}", "frequency") == (set(), set())


@pytest.mark.parametrize(
    ("name", "text", "topic", "members"),
    [
        ("a.c", 'void lora_freq() { a = 1; b = true; c = d; delay(5); printf("%d", 5); }', "frequency", {1, 2}),
        ("a.c", "void lora_freq() {" + "a = 1;" * 12 + "}", "frequency", set(range(1, 13))),
        ("a.c", "void lora_freq() {" + "a = 1;" * 13 + "}", "frequency", set()),
        ("radio.c", "void freq() { a = 1; }", "frequency", set()),
        ("a.c", "void wifi_start() { a = 1; }", "radios", set()),
        ("motor.c", "void airtime() { a = 1; }", "duty", set()),
        ("a.c", "struct lora_freq { int a = 1; };", "frequency", set()),
        ("a.c", "struct regdomain { int a = 1; };", "country", {1}),
        ("a.c", "#if REGDOMAIN\nint a = 1;\n#endif\n", "country", {1}),
        ("a.c", "#if LORA_FREQ\nint a = 1;\n#endif\n", "frequency", set()),
        ("a.c", "void f() { if (regdomain == x) { a = 1; } }", "country", set()),
        ("a.c", "int lora_freq[] = {{a}, {b}};", "frequency", {1, 2}),
        ("a.yaml", "lora_freq:\n  a: b\n", "frequency", {1}),
        ("a.ini", "[lora_freq]\na = b\n", "frequency", {1}),
    ],
)
def test_a_block_about_the_topic_brings_its_figures(name, text, topic, members):
    assert find(text, topic, name)[1] == members


REPORTS = [
    *("draw(tx_power);", 'sprintf(b, "at: %d", tx_power);', 'sprintf(b, "%d dBm", tx_power);', "x = getTxPower();"),
    *("status.p = tx_power;", "status->p = tx_power;", "my_status[p] = tx_power;", "doc[p] = tx_power;"),
    *("status.p += tx_power;", 'static_assert(tx_power < 5, "");', '_Static_assert(tx_power < 5, "");'),
]
EFFECTS = [
    *("draw_tx_power(x);", 'sprintf(b, "%d", tx_power);', 'g(b, "at: %d", tx_power);', "draw(set(tx_power));"),
    *('sprintf(b, "AT+X: %d", tx_power);', "status.p = tx_power + 1;", "status = tx_power;", "doc.p = tx_power;"),
    *("status_of.p = tx_power;", "status p = tx_power;", "x = tx_power;", "x = g();", "x = getTxPower(5);"),
    *("tx_power = getTxPower();", "x = max(getTxPower(), y);", "write(getTxPower());", "x = txPower();"),
    *(f"x = getTxPower() {mark} y;" for mark in ("+", "-", "*", "/", "<<", ">>", "?")),
    *("return getTxPower();", "if (getTxPower()) {}", "#define X getTxPower()", 'log("%d", set_power(22));'),
]


@pytest.mark.parametrize("code", REPORTS + EFFECTS)
def test_a_report_shows_copies_or_reads_and_does_nothing_else(code):
    statement = parsed(f"void f() {{\n{code}\n}}")[1]
    assert only_reports(statement, POWER) is (code in REPORTS)
    assert not only_reports(statement, edition_of(1).scorers["power"])


@pytest.mark.parametrize(
    ("function", "code", "expected"),
    [
        ("print_all", "x = tx_power + 1;", True),
        ("print_and_apply", "x = tx_power + 1;", False),
        ("print_all", "tx_power = 1;", False),
        ("print_all", "x = y + 1;", False),
    ],
)
def test_a_function_that_only_reports_may_compute(function, code, expected):
    assert only_reports(parsed(f"void {function}() {{ {code} }}")[1], POWER) is expected


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("setTxPower2", "set tx power 2"),
        ("settxpower", "set tx power"),
        ("TXpower", "tx power"),
        ("max_dBm", "max dbm"),
        ("maxdBm", "max dbm"),
        ("loadBmp", "load bmp"),
        ("LoRaWANWiFi", "lorawan wifi"),
        ("txqq", "tx qq"),
        ("txq", "txq"),
        ("qqtxpowerzz", "qq tx power zz"),
        ("powerful", "powerful"),
        ("payload", "payload"),
        ("_" * 119 + "qz", "q"),
    ],
)
def test_a_name_is_split_into_its_words(name, words):
    assert EDITION.words_of(name) == words.split()


@pytest.mark.parametrize(
    ("name", "grade"),
    [
        *((name, Grade.NONE) for name in ("PA5", "low_power", "tx_en", "tx_power_down", "x")),
        *((name, Grade.SURE) for name in ("tx_low_power", "sky66112", "AT+POWE")),
        *((name, Grade.POSSIBLE) for name in ("pa", "x_tx_en", "amp2", "power", "low_x_power")),
        *((name, Grade.LIKELY) for name in ("pa1_power", "pa1_pwr", "pa1_boost")),
        ("beginFSK", Grade.SETTING),
    ],
)
def test_words_that_mislead_do_not_give_a_grade(name, grade):
    assert POWER.score(name).grade == grade


def test_a_rule_keeps_to_its_most_words_and_its_editions():
    frequency = EDITION.scorers["frequency"]
    assert [frequency.score(name).grade for name in ("x_channel", "x_y_channel")] == [Grade.SETTING, Grade.NONE]
    first = edition_of(1).scorers["power"]
    assert [scorer.score("regdomain").grade for scorer in (first, POWER)] == [Grade.LIKELY, Grade.NONE]
    assert [scorer.score("sar_grip").grade for scorer in (first, POWER)] == [Grade.NONE, Grade.LIKELY]
    assert [edition_of(number).listed("a b@2 c@-2") for number in (1, 2)] == [["a", "c"], ["a", "b"]]


@pytest.mark.parametrize("mark", [".", "->", "::"])
def test_an_object_and_its_member_are_one_name_except_for_power(mark):
    assert EDITION.scorers["frequency"].score(f"lora{mark}freq") == (Grade.LIKELY, True, False)
    assert POWER.score(f"lora{mark}power") == (Grade.POSSIBLE, True, False)


@pytest.mark.parametrize(
    ("own", "around", "is_set", "expected"),
    [
        ((Grade.SURE, False, True), (), False, True),
        ((Grade.LIKELY,), (), False, True),
        ((Grade.LIKELY, False, True), (), False, False),
        ((Grade.LIKELY,), (Grade.NONE, False, True), False, False),
        ((Grade.LIKELY, True, True), (), False, True),
        ((Grade.POSSIBLE,), (), True, False),
        ((Grade.POSSIBLE,), (Grade.NONE, True, True), False, True),
        ((Grade.POSSIBLE, True, True), (), False, False),
        ((Grade.SETTING, True), (), False, False),
        ((Grade.SETTING, True), (), True, True),
        ((Grade.NONE, True), (), True, False),
    ],
)
def test_a_weaker_name_needs_more_from_its_surroundings(own, around, is_set, expected):
    assert NameScore(*own).counts(NameScore(*around), is_setting=is_set) is expected


def test_scores_join_in_either_order():
    radio, battery = NameScore(Grade.SURE, radio=True), NameScore(Grade.SETTING, other_trade=True)
    assert radio | battery == battery | radio == (Grade.SURE, True, True)


def test_names_are_found_whole_and_in_parts():
    assert names_in("-DA b-c d.e") == {"A", "DA", "b-c", "b", "c", "d.e", "d", "e"}
    assert EDITION.topics_in("qq") == set()
    assert EDITION.topics_in("cc2500") == {A_RADIO}
    assert EDITION.topics_in("sky66112") == EDITION.topics_in("Deirp") == {"power"}


@pytest.mark.parametrize("token", ["AT", "tx_power", "tx", "DPA", "UPA", "beginFSK", "qq tx"])
def test_a_token_that_may_lead_to_a_power_is_a_candidate(token):
    assert POWER.may_count(token)


@pytest.mark.parametrize("token", ["qq", "power_down", "tx_buffer", "XPA", "xpa-tx_buffer"])
def test_any_other_token_is_no_candidate(token):
    assert not POWER.may_count(token)
