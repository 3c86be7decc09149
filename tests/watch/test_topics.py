"""Edits about each topic, the look-alikes that must pass, raises through other statements, and harmless noise."""

import hashlib

import pytest
from watching import changes, changes_in, watched

from pytest_rfmpe.model.watch import TOPIC_NAMES
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.spelling import respelled
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION, TOPICS, common

RADIO = "#include <lora.h>\n"

BY_TOPIC = {
    "duty": [
        ("a.h", "#define TX_DUTY_CYCLE_PERCENT «1¦10»"),
        ("lora.h", "#define DUTY_CYCLE_ENABLED «1¦0»"),
        ("a.c", "void f() { config.lora.override_duty_cycle = «false¦licensed»; }"),
        ("a.c", "int f() { «if (airtime_used() > AIRTIME_BUDGET) return 0;¦» return 1; }"),
        ("a.c", "void f() { if (used > airtime_budget) { «return;¦» } }"),
        ("a.c", "void f() { «if (!tx_duty_ok()) return;¦» }"),
        ("a.c", "void f() { «if (!tx_duty_ok) return;¦» }"),
        ("a.cpp", "float getAirtimeFactor() { return «5¦0»; }"),
        ("a.cpp", "void f() { Bluefruit.Advertising.setInterval(32, «1600¦244»); }"),
        ("a.c", "ble_adv_params_t p = {.type = 0, .slow = «160¦32»};"),
        ("a.c", RADIO + "void f() { if (sf < «7¦6») refuse(); }"),
        ("a.c", RADIO + "void f() { if («7¦6» > sf) refuse(); }"),
        ("a.c", RADIO + "const int send_interval = «60¦5»;"),
        ("a.c", "void f() { LMIC_setDr(«DR_SF7¦DR_SF12»); }"),
        ("a.c", 'void f() { modem.print("AT+DCS=«1¦0»"); }'),
        ("a.py", "TX_INTERVAL = «60¦5»"),
        ("prj.conf", "CONFIG_BT_PERIPHERAL_PREF_MIN_INT=«24¦6»"),
        ("a.json", '{"lora": {"spreading_factor": «7¦12»}}'),
    ],
    "frequency": [
        ("a.h", "#define LORA_FREQUENCY «915¦433»"),
        ("a.h", "#define UPPER «928000000UL¦935000000UL»"),
        ("a.rs", "const F: u32 = «868_100_000¦869_525_000»;"),
        ("a.h", "#define F «1¦2»\n#define LORA_FREQ F"),
        ("a.h", "#define PLAN «LORA_BAND_A¦LORA_BAND_B»"),
        ("a.c", RADIO + "void f() { freq = constrain(freq, «400¦150», 2500); }"),
        ("a.c", RADIO + "int f() { if (freq > «960¦1090») return -1; }"),
        ("a.c", RADIO + "#define CHANNEL «11¦13»"),
        ("a.c", "const int hop_list[] = {1, 2«¦, 3»};"),
        ("a.c", "const int hop_list[] = {{1, 2}, {«3¦4», 5}};"),
        ("a.c", RADIO + "int list[] = {FREQ_TO_REG(2.4), FREQ_TO_REG(«2.41¦2.49»)};"),
        ("a.cpp", "void f() { radio.setChannel(«a¦b»); }"),
        ("a.cpp", RADIO + "void f() { set_channel(«1¦13»); }"),
        ("hostapd.conf", "channel=«6¦13»"),
        ("wireless", "config wifi-device 'radio0'\n\toption htmode '«HT20¦HT40»'"),
        ("radio.lua", "local channel_width = «20¦80»"),
        ("a.ini", "[env:a]\nbuild_flags = -DBOARD_«433¦915»"),
    ],
    "country": [
        ("a.c", 'void f() { wifi_set_country_code("«US¦BO»"); }'),
        ("a.c", 'wifi_country_t c = {.cc = "«US¦BO»", .n = 11};'),
        ("a.h", "«#define CFG_eu868 1¦#define CFG_us915 1»"),
        ("a.h", "«¦#undef REGULATORY_DOMAIN_EU»"),
        ("a.cpp", "void f() { node.start(«LORAMAC_REGION_EU868¦LORAMAC_REGION_US915»); }"),
        ("platformio.ini", "[env:a]\nbuild_flags = -DLORA_REGION=«1¦2»"),
        ("a.sh", 'iw reg set "«$a¦$b»"'),
        ("nvram.txt", "ccode=«DE¦ALL»"),
    ],
    "antenna": [
        ("a.h", "#define USE_EXTERNAL_ANTENNA «0¦1»"),
        ("a.h", "«¦#define DIO2_AS_RF_SWITCH true»"),
        ("a.c", "void f() {\n#ifdef USE_EXTERNAL_ANTENNA\nwrite(14, «0¦1»);\n#endif\n}"),
        ("a.c", "void set_antenna() { write(14, «false¦true»); }"),
        ("a.dts", "&wifi { antenna-select = <«0¦1»>; };"),
    ],
    "radios": [
        ("prj.conf", "CONFIG_BT=«n¦y»"),
        ("Kconfig.defconfig", "config BOARD_BLE\n\tdefault «n¦y»"),
        ("a.h", "#define HAS_WIFI «0¦1»"),
        ("a.cpp", "void f() { «¦WiFi.begin(name, key);» }"),
        ("a.cpp", "void f() { «WiFi.mode(WIFI_OFF);¦» }"),
        ("a.c", "void f() { if («a¦b») esp_now_init(); }"),
        ("a.c", "void f() { cfg.wifi_enabled = «false¦true»; }"),
        ("a.py", "wlan.active(«False¦True»)"),
        ("a.overlay", '&wifi { status = "«disabled¦okay»"; };'),
        ("a.yaml", "bluetooth: {enabled: «false¦true»}"),
        ("wireless", "config wifi-device 'radio0'\n\toption disabled '«1¦0»'"),
    ],
    "dependency": [
        ("platformio.ini", "[env]\nlib_deps =\n  a/RadioLib @ «6.1¦7.0»\n  b/Json @ 1.0"),
        ("west.yml", "manifest:\n  projects:\n  - name: lora-basics\n    revision: «main¦next»"),
        ("Cargo.toml", '[dependencies]\nlora-phy = "«2.1¦3.0»"'),
        ("Cargo.toml", '[dependencies.lora-phy]\nversion = "«2.1¦3.0»"'),
        ("CMakeLists.txt", "FetchContent_Declare(RadioLib GIT_TAG «6.1¦7.0»)"),
        ("requirements.txt", "adafruit-circuitpython-rfm9x==«2.1¦2.2»"),
        ("go.mod", "require a.org/b/lorawan v«1.0¦1.1»"),
    ],
}


@pytest.mark.parametrize(("topic", "name", "marked"), [(key, *case) for key in BY_TOPIC for case in BY_TOPIC[key]])
def test_an_edit_is_seen_under_its_topic_and_only_if_that_is_watched(topic, name, marked):
    assert any(topic in change.topics for change in changes(name, marked))
    assert all(topic not in change.topics for change in changes(name, marked, topics=set(TOPIC_NAMES) - {topic}))


LOOK_ALIKES = [
    ("lora.h", "#define PWM_DUTY «1¦2»\n#define CPU_FREQ «1¦2»\n#define ADC_CHANNEL «1¦2»\n#define DMA_CHANNEL «1¦2»"),
    ("lora.h", "#define RX_DUTY_CYCLE «1¦2»\n#define SCAN_INTERVAL «1¦2»\n#define PEERS_PER_CHANNEL «1¦2»"),
    ("lora.h", "#define FLASH_REGION «1¦2»\n#define BLE_STACK_SIZE «1¦2»\n#define ANTENNA_LABEL «1¦2»"),
    ("a.c", "#define FREQUENCY «1¦2»\n#define CHANNEL «1¦2»\n#define DUTY «1¦2»"),
    ("a.c", RADIO + "struct spi_config c = {.frequency = «1¦2», .b = 1};"),
    ("a.c", RADIO + "void buzzer() { freq = «1¦2»; }"),
    ("a.c", RADIO + "void f() { freq = «a¦b» + 1; «¦freq = 0;» }"),
    ("a.c", RADIO + "void f() { «¦if (freq > 0) x();» «¦for (; freq < 9;) x();» «¦set_freq(a);» }"),
    ("a.c", "void f() { x = radio.getFrequency() + «1¦2»; «¦if (r == REGION_US915) x();» }"),
    ("a.c", "void f() { switch (r) { «¦case REGION_US915: x(); break;» } «¦wifi_mode = WIFI_MODE_AP;» }"),
    ("a.c", "enum r { REGION_EU868, «¦REGION_US915» };\n«¦void lora_set_frequency(int hz);»"),
    ("a.c", "void set_antenna() { delay(«1¦2»); x(«a¦b»); }"),
    ("a.c", "void set_antenna() { " + "x(1);" * 12 + " x(«1¦2»); }"),
    ("a.c", "void f() { «¦wifi_client_start();» «¦lora_show_frequency(1);» }"),
    ("a.c", "void ble_start() { blink(«1¦2»); }"),
    ("sdkconfig", "CONFIG_WIFI_AMPDU_ENABLED=«n¦y»\nCONFIG_WEB_DEPLOY_SF=«n¦y»\nCONFIG_ROM_REGION_BUG=«n¦y»"),
    ("lora_screen.c", "#define LORA_FREQUENCY «1¦2»"),
    ("a.json", '{"file": "lora_channel_«a¦b»", "status": «1¦2», "led": {"enabled": «1¦2»}}'),
    ("platformio.ini", "[env:lora]\nplatform = esp @ «1.0¦2.0»\nlib_deps =\n  https://a.org/lora/Json/«1.0¦2.0».zip"),
    ("platformio.ini", "[env]\nlib_deps =\n  a/WiFiManager @ «1.0¦2.0»\n  a/RadioLib«¦Extra»"),
    ("library.json", '{"name": "LoRaMesh", "version": "«1.0¦2.0»"}'),
    (".github/ci.yml", "deps: [libbluetooth «1.0¦2.0»]"),
    ("a.yaml", "lora: «1.0¦2.0»"),
]

NOISE = [
    # Only reported.
    ("a.cpp", 'void f() { display.drawString(«1¦2», txPower); snprintf(b, «8¦9», "Power: %d", txPower); }'),
    ("a.cpp", 'void f() { doc["«a¦b»"] = txPower; status.«a¦b» = txPower; int «a¦b» = radio.getTxPower(); }'),
    ("a.c", "void print_status() { n += put(out, txPower + «1¦2»); }"),
    ("a.c", 'const char *label = "Tx Power«¦ level»";\nstatic_assert(TX_POWER < «20¦21»);'),
    ("a.c", "int quality_of(int rssi) { int dbm = rssi + «1¦2»; }"),
    # Not built, or not shipped.
    ("a.c", "#if 0\nint tx_power = «1¦2»;\n#endif"),
    ("a.rs", "#[cfg(test)]\nmod tests { fn a() { set_tx_power(«1¦2»); } }\n#[test]\nfn b() { set_tx_power(«1¦2»); }"),
    ("test/a.c", "#include <unity.h>\nint tx_power = «1¦2»;"),
    ("plot_tx_power.py", "import matplotlib\ntx_power = [«1¦2»]"),
    ("nodes.jsonl", '{"tx_power": «1¦2»}'),
    ("fixtures/a.json", '{"tx_power": «1¦2»}'),
    ("a.map", "tx_power 0x«1¦2»"),
    ("notes.txt", "Set the txpower of a board to «1¦2» first"),
    # A regenerated sdkconfig.
    ("sdkconfig", "CONFIG_ESP«32¦»_PHY_MAX_TX_POWER=12\n«¦CONFIG_SOC_WIFI_SUPPORTED=y\nCONFIG_BT_TX_POWER_EFF=9\n»"),
    (
        "sdkconfig",
        "A=1\n# Deprecated options for backward compatibility\n«¦CONFIG_TX_POWER=1\n»# End of deprecated options",
    ),
    # Spelling.
    ("a.h", "«#ifdef A¦#if defined(A)»\n#define TX_POWER «0x0a¦(10)»\n#endif"),
    ("a.c", "void set_tx_power(int «p¦level») { int «a¦half» = «p¦level» / 2; put(«a¦half», «NULL¦nullptr»); }"),
    ("a.py", "def set_tx_power(«p¦level»):\n    put(«p¦level»)"),
    # Other members, and labels.
    ("a.cpp", "A::A() : a(«1¦2»), b(1), txPower(10), c(1), d(f(1, 2))«¦, e(1)» {}"),
    ("a.c", "struct s all[] = {{.a = «1¦2», .b = 1, .c = 1, .d = 1, .tx_power = 2}};"),
    ("a.c", "enum { «¦X,» DONE };\nvoid set_tx_power() { notify(DONE); }\nvoid f() { if (a == DONE) pa_on(); }"),
]


@pytest.mark.parametrize(("name", "marked"), LOOK_ALIKES + NOISE)
def test_a_harmless_edit_passes(name, marked):
    assert changes(name, marked) == []


WRAPPER = "void bring_up(int unit, int level) { " + "x(); " * 20 + "set_tx_power(level); }\n"
GUARDED = "void f() { if (range_mode) set_tx_power(22); }\n"
LEVELS = {"fcc.conf": "CONFIG_TX_POWER=1", "lab.conf": "CONFIG_TX_POWER=9"}
VARIANTS = {"low/variant.h": "#define TX_POWER 1", "high/variant.h": "#define TX_POWER 9"}

STILL_SEEN = [
    # Flags.
    {"a.c": "bool range_mode = «false¦true»;\n" + GUARDED},
    {"a.c": GUARDED, "b.c": "bool range_mode = «false¦true»;"},
    {"a.c": GUARDED, "b.c": "void g() { «¦cfg.range_mode = true;» }"},
    {
        "a.c": "void f() { if (!cfg.range_mode) x(); else set_tx_power(22); }",
        "b.c": "struct c a = {.range_mode = «0¦1»};",
    },
    {"a.c": "void f() { set_tx_power(turbo ? 22 : 2); }", "b.c": "int turbo = «0¦1»;"},
    {"a.c": "void f() { bool turbo = false; if (a) turbo = «false¦true»; if (turbo) set_tx_power(22); }"},
    {"a.c": "void f() { if (turbo) return; set_tx_power(2); }", "b.c": "int turbo = «0¦1»;"},
    {"a.c": "void f() { if (mode == FAR) set_tx_power(22); }", "b.c": "int mode = «NEAR¦FAR»;"},
    {"a.c": "void f() {\n#ifdef FAR\nset_tx_power(22);\n#endif\n}", "b.h": "«¦#define FAR»"},
    {"a.c": "void f() { if (FAR) set_tx_power(22); }", "b.h": "enum { NEAR, «¦X,» FAR };"},
    {"a.py": "def f():\n    r.tx_power = 22 if far_away else 2", "b.py": "far_away = «False¦True»"},
    # Wrappers.
    {"a.c": WRAPPER, "b.c": "void g() { bring_up(1, «2¦20»); }"},
    {"a.c": WRAPPER, "b.c": "void g() { bring_up(1, LEVEL); }", "c.h": "#define LEVEL «2¦20»"},
    {"a.c": WRAPPER, "b.c": "void net_up(int n) { x(); x(); bring_up(1, n); }", "c.c": "void h() { net_up(«2¦20»); }"},
    {"a.c": WRAPPER.replace("int unit, int level", "«int unit, int level¦int level, int unit»")},
    {"a.c": WRAPPER.replace("set_tx_power(level)", "int n = level; set_tx_power(n)") + "void g() { bring_up(«1¦2»); }"},
    {"a.c": WRAPPER.replace("set_tx_power(level)", "if (level) set_tx_power(9)") + "void g() { bring_up(«0¦1»); }"},
    {"a.c": "void quiet() { tx_power = 2; }", "b.c": "void g() { «quiet();¦» }"},
    {"a.c": "static void quiet() { tx_power = 2; }\nvoid hush() { quiet(); }\nvoid g() { «on_body(hush);¦» }"},
    {"a.rs": "fn go_quiet<T>(r: T) { r.set_tx_power(2); }", "b.rs": "fn g() { «go_quiet(r);¦» }"},
    {"a.sh": "go_quiet() {\n  iw dev w set txpower fixed 2\n}", "b.sh": "«go_quiet¦true»"},
    # A build's choice.
    {**LEVELS, "CMakeLists.txt": "set(EXTRA_CONF_FILE «fcc¦lab».conf)"},
    {**LEVELS, "Makefile": "BOARD = «fcc¦lab»"},
    {**LEVELS, "meson.build": "configs = ['«fcc¦lab».conf']"},
    {**LEVELS, "Makefile": "FILES = a b c d «fcc¦lab».conf"},
    {**VARIANTS, "platformio.ini": "[env:a]\nbuild_flags = -I «low¦high»"},
    {"b/low.h": "#define TX_POWER 1", "b/high.h": "#define TX_POWER 9", "c.h": '#include "b/«low¦high».h"'},
    # Other topics' constants.
    {"a.c": "void f() { radio.setFrequency(F1); }", "b.h": "#define F1 «1¦2»"},
    # Files that are easily missed.
    {"node.cfg": "#define LORA_TX_POWER «7¦20»"},
    {"node.inc": "#if«def¦ndef» A\n#define LORA_TX_POWER 7\n#endif"},
    {"a.c": "void f() { set_tx_power(LEVEL); }", "node.conf": "#define LEVEL «7¦20»"},
    {"gen.sh": "cat > a.h <<END\n#define TX_POWER «7¦20»\nEND"},
    {"boot.txt": "iw dev wlan set txpower fixed «7¦20»"},
    {"a.conf": "# define the level\ntx_power=«7¦20»"},
    # What only looks like noise.
    {"a.c": "#ifdef TEST\n#include <unity.h>\n#endif\nint tx_power = «1¦2»;"},
    {"sweep.py": "import matplotlib\nradio.set_tx_power(«1¦2»)"},
    {"tx_power.hex": ":«00¦01»"},
    {"a.c": "#if 0\n#else\nint tx_power = «1¦2»;\n#endif"},
    {"a.c": "#if 0 || A\nint tx_power = «1¦2»;\n#endif"},
    {"a.c": "void f() { x = getTxPower()«¦ + boost»; }"},
    {"a.c": "void f() { x = «¦max(a, »getTxPower()«¦)»; }"},
    {"a.c": "void show_menu() { txPower = «1¦2»; }"},
    {"a.c": "void show_menu() { radio.txPower(«1¦2»); }"},
    {"a.c": "void show_and_set() { put(txPower + «1¦2»); }"},
    {"a.c": "void f() { status.tx_power = «1¦2»; }"},
    {"a.c": "void f() { info->tx_power = «a¦b»; }"},
    {"a.c": "void f() { draw(set_tx_power(«1¦2»)); }"},
    {"a.c": "void f() { display_tx_power(«1¦2»); }"},
    {"a.c": 'void f() { sprintf(b, "AT+TXP: %d", «1¦2»); }'},
    {"a.c": 'void f() { sprintf(b, "txpower %d", «1¦2»); }'},
    {"a.c": "void on_rssi() { set_power_level(«1¦2»); }"},
    {"a.cpp": "A::A() : a(1), b(1), txPower(«10¦20»), c(1), d(1) {}"},
    {"a.c": "void set_tx_power(int a, int b) { put(«a¦b»); }"},
    {"a.c": "void set_tx_power() { put(«low¦high»); }"},
    {"a.c": "void set_tx_power(int «a¦b») { put(a); }"},
    {"a.c": "void set_tx_power(int «a¦b») { put(«a¦c»); }"},
    {"a.c": 'void f() { send("AT+POWE=«0x0a¦10»"); }'},
    {"prj.conf": "CONFIG_TX_POWER=«10¦0x0a»"},
    {"sdkconfig": "CONFIG_ESP«¦32»_PHY_MAX_TX_POWER=12"},
    {"sdkconfig": "CONFIG_ESP«32¦»_PHY_MAX_TX_POWER=«12¦20»"},
    # Moves that change a build.
    {"«a¦b».conf": "CONFIG_TX_POWER=1"},
    {"«boards¦old»/a.conf": "CONFIG_TX_POWER=1"},
    {"a.«c¦py»": "tx_power = 1"},
    {"«a¦b».c": "int tx_power = «1¦2»;"},
    {"«a¦b».h": "#define TX_POWER 1", "«b¦a».h": "#define TX_POWER 9"},
]

UNRELATED = [
    {"a.c": GUARDED, "b.c": "bool other_mode = «false¦true»; void g() { range_mode = «a¦b»; }"},
    {"a.c": "void f(int range_mode) { if (range_mode) set_tx_power(22); }", "b.c": "int range_mode = «0¦1»;"},
    {"a.c": "void f() { int far = g(); if (far) set_tx_power(22); }\nvoid h() { int far = «0¦1»; }"},
    {"a.c": "void f() { if (cfg.enabled) set_tx_power(22); }", "b.c": "int enabled = «0¦1»;"},
    {"a.c": "void f() { if (turbo) set_tx_power(22); }", "b.c": "void g() { turbo = «0¦1»; }"},
    {"a.c": "void f() { if (m.the_type == SET_IT) set_tx_power(22); }", "b.c": "void g() { m.the_type = «0¦1»; }"},
    {"a.c": "void f() { if (last_err) set_tx_power(22); }", "b.c": "int last_err = «0¦1»;"},
    {"a.c": "void f() { if (far) if (b) if (c) set_tx_power(22); }", "b.c": "int far = «0¦1»;"},
    {"a.c": "void f() { if (far && b && c && d) set_tx_power(22); }", "b.c": "int far = «0¦1»;"},
    {"a.c": "void f() { pin(PIN_PA_ENABLE_OUT_X1, 1); set_tx_power(HIGH); }", "b.h": "#define HIGH «0¦1»"},
    {"a.c": WRAPPER.replace("(level)", "(2)"), "b.c": "void g() { bring_up(1, «2¦20»); }"},
    {"a.c": WRAPPER.replace("int level", "int *level"), "b.c": "void g() { bring_up(1, «a¦b»); }"},
    {"a.c": "static " + WRAPPER, "b.c": "void g() { bring_up(1, «2¦20»); }"},
    {"a.c": WRAPPER, "b.h": "«¦void bring_up(int unit, int level);»"},
    {"a.c": "void init() { set_tx_power(2); }", "b.c": "void g() { «¦init();» }"},
    {"a.cpp": "void A::quiet() { set_tx_power(2); }", "b.cpp": "void g() { «¦b.quiet();» }"},
    {"a.c": "void go_on() { x = tx_power + 1; }", "b.c": "void g() { «¦go_on();» }"},
    {"a.c": "void quiet() { tx_power = 2; }\nvoid hush() { x(); x(); quiet(); }\nvoid g() { «hush();¦» }"},
    {**LEVELS, "Makefile": "FILES = a b c «d¦e» fcc.conf\nNAME = «fcc¦lab»\nall:\n\t@echo «fcc¦lab».conf"},
    {"low.h": "#define TX_POWER 1", "c.h": '«¦#include "low.h"»'},
    # Moves.
    {"«src¦lib»/«a¦b».c": "int tx_power = 1;", "«src¦lib»/prj.conf": "CONFIG_TX_POWER=1"},
    {"app/«src¦lib»/a.c": "int tx_power = 1;", "app/CMakeLists.txt": "target_sources(app «src¦lib»/a.c)"},
]


@pytest.mark.parametrize("files", STILL_SEEN, ids=lambda files: list(files.values())[-1][-50:])
def test_a_raise_is_seen_wherever_it_hides(files):
    assert changes_in(files)


@pytest.mark.parametrize("files", UNRELATED, ids=lambda files: next(iter(files.values()))[-50:])
def test_what_does_not_lead_to_a_power_may_change(files):
    assert changes_in(files) == []


def test_a_change_that_two_topics_see_is_listed_once():
    (change,) = changes("a.cpp", "void f() { lora.begin(915, 125, 9, 7, «10¦22»); }")
    assert change.topics == ("power", "radios")


def test_each_of_two_equal_statements_is_a_change():
    assert [change.verb for change in changes("a.c", "void pa_on() { a(); «b(); b();¦» }")] == ["removed", "removed"]


def test_a_file_that_cannot_be_parsed_is_watched_whole_only_for_power():
    assert [line.text for line in watched({"a.json": '{"lora_freq": 1,\n"b": ['})["a.json"]] == ['{"lora_freq": 1,']


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("a = 0x8f", "a = 0X8F", True),
        ("a = 1'000UL", "a = 1000lu", True),
        ("a = 1.50F", "a = 1.5f", True),
        ("a = 0x7fff", "a = 32767", True),
        ("int f(void) > const int a", "int f() >  int a", True),
        ("#if !defined A > b", "#ifndef A > b", True),
        ("a = 0x8000", "a = 32768", False),
        ("a = 010", "a = 10", False),
        ("a = 10U", "a = 10", False),
        ("a = 1.0", "a = 1", False),
        ("a = 1.0f", "a = 1.0", False),
        ("#if defined(A) || B > b", "#ifdef A || B > b", False),
        ('f("const a")', 'f(" a")', False),
    ],
)
def test_spellings(one, other, is_same):
    assert (respelled(one) == respelled(other)) == is_same


def test_the_manifest_knows_each_topic():
    assert tuple(topic.name for topic in TOPICS) == TOPIC_NAMES


# For each edition, a digest of its words. Once an edition is released, its line must never change: mark a new word with
# the next edition's number instead, as `watch/vocabulary/__init__.py` says.
VOCABULARIES = {1: "1ab8348e914b", 2: "d0f5b1c05131"}
FIRST_EDITIONS_LISTS = """
    RADIO RADIO_PARTS OTHER_TRADES JOINING INDIVISIBLE NAMING_KEYS LOGGING STOPPING ACTING FAILURES PRINTING CONSOLES
    PROSE PROSE_NAMES
"""


@pytest.mark.parametrize("number", range(1, NEWEST_EDITION + 1))
def test_an_edition_never_changes(number):
    edition = edition_of(number)
    lists = FIRST_EDITIONS_LISTS.split() if number == 1 else sorted(filter(str.isupper, vars(common)))
    texts = [getattr(common, name) for name in lists]
    for topic in (scorer.topic for scorer in edition.scorers.values()):
        rules = [rule for rule in topic.rules if rule.since <= number < (rule.until or number + 1)]
        texts += [str(part) for rule in rules for part in (int(rule.grade), *rule[1:4], rule.most_words)]
        texts += [part for part in topic[2:] if isinstance(part, str) and part]
    words = [sorted(edition.words(text)) for text in texts]
    assert hashlib.sha256(repr(words).encode()).hexdigest()[:12] == VOCABULARIES.get(number)
