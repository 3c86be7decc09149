"""Edits to one file, each of which the watch must stop or must let pass."""

import hashlib

import pytest
from watching import changes, sides, watched

from pytest_rfmpe.watch.names import NameScore, edition_of
from pytest_rfmpe.watch.prefilter import Prefilter
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION

EDITIONS = list(range(1, NEWEST_EDITION + 1))

STOPS = [
    # Conditions of every kind.
    ("a.c", "void f() { if («a¦b») set_tx_power(2); }"),
    ("a.c", "void f() { if («a¦b») x(); else set_tx_power(2); }"),
    ("a.c", "void f() { if («a¦c») x(); else if (b) { set_tx_power(2); } }"),
    ("a.c", "void f() { switch (m) { «¦case 3:» case 1: set_tx_power(2); break; } }"),
    ("a.c", "void f() { switch (m) { case 3: x(); «break;¦» case 1: set_tx_power(2); } }"),
    ("a.c", "void f() { for (i = 0; i < «2¦3»; i++) tx_power++; }"),
    ("a.c", "void f() { do { tx_power++; } while (i < «2¦3»); }"),
    ("a.c", "void f() { if (a) { x(); «¦}» set_tx_power(2); «}¦» }"),
    ("a.c", "void f() { «¦if (fast) return;» x(); set_tx_power(2); }"),
    ("a.c", "int f() { x(); «¦if (err) return -1;» set_tx_power(2); }"),
    ("a.c", "int f() { «¦return 0;» x(); set_tx_power(2); }"),
    ("a.c", "void «f¦g»() { set_tx_power(2); }"),
    ("a.h", "#if «A¦A || C»\n#elif B\n#define TX_POWER 2\n#endif"),
    ("a.h", "«¦#if 0\n»#define TX_POWER 2\n«¦#endif»"),
    ("a.h", "«¦#define HP\n»#ifdef HP\n#define TX_POWER 2\n#endif"),
    ("a.h", "#ifndef «CAP¦CAPS»\n#define CAP 1\n#define TX_POWER 2\n#endif"),
    ("a.c", "int tx_power =\n#if A\n2;\n#else\n«3¦4»;\n#endif"),
    ("a.c", "void f() { set_tx_power(\n#if «A¦B»\n2\n#else\n3\n#endif\n); }"),
    ("a.c", "#if A\nvoid g(int a) {\n#else\nvoid g(long a) {\n#endif\n}\nint pa_level() { return «1¦2»; }"),
    ("a.c", "void f() { if (level == PWR_20_DBM) put(0x35, «2¦7»); }"),
    ("a.c", "void f() { if (has_pa) put(1); else put(«2¦7»); }"),
    # Order.
    ("a.c", "void f() { «set_tx_power(20); set_tx_power(2);¦set_tx_power(2); set_tx_power(20);» }"),
    ("a.h", "«#undef TX_POWER\n#define TX_POWER 2¦#define TX_POWER 2\n#undef TX_POWER»"),
    ("a.conf", "«txpower=20\ntxpower=2¦txpower=2\ntxpower=20»"),
    ("a.py", "«tx_power = 20\ntx_power = 2¦tx_power = 2\ntx_power = 20»"),
    ("a.dts", "&a { «¦tx-power = <2>;» /delete-property/ tx-power; «tx-power = <2>;¦» };"),
    ("a.c", "enum tx_power { «LOW, HIGH¦HIGH, LOW» };"),
    ("a.json", '{"tx_gain_lut": [«{"a": 1}, {"a": 2}¦{"a": 2}, {"a": 1}»]}'),
    ("a.json", '{"tx_gain_lut": [«{"a": 1, "b": 1}, {"a": 2}¦{"a": 1}, {"a": 2, "b": 1}»]}'),
    # The definitions of values.
    ("a.c", "#define A «1¦2»\n#define B (A + 1)\nvoid f() { set_tx_power(B); }"),
    ("a.c", "static const int level = «1¦2»;\nvoid f() { set_tx_power(level); }"),
    ("a.c", "void f() { int level = min(want, «10¦22»); set_tx_power(dev, level); }"),
    ("a.c", "int steps[] = {\n#if A\n«1¦2»,\n#endif\n3};\nvoid f() { set_tx_power(steps[0]); }"),
    ("a.c", "enum { A, «¦X,» B };\nvoid f() { set_tx_power(B); }"),
    ("a.c", "int level(void) { return «4¦9»; }\nvoid f() { set_tx_power(level()); }"),
    ("a.c", "int level(void) { return «LOW¦HIGH»; }\nvoid f() { set_tx_power(level()); }"),
    ("a.c", "enum { low = «1¦9» };\nvoid f() { set_tx_power(low, a, b, c); }"),
    ("a.c", "#define TOP «20¦30»\nvoid limit_power() { if (want > TOP) refuse(); }"),
    ("a.c", "void f() { if (a) { «¦if (fast) return;» x(); set_tx_power(2); } }"),
    ("a.c", "#define LICENSED «0¦1»\nvoid f() { if (LICENSED) set_tx_power(30); }"),
    ("a.c", "struct r { int ch; int tx_power; };\nstruct r all[] = {{1, 2}, {1, «14¦20»}};"),
    ("a.c", "int regs[][2] = {{REG_SYNC, 1}, {REG_PALEVEL, «0x5f¦0x7f»}};"),
    ("a.c", "struct op ops[] = {{.reg = REG_PA_DAC, .val = «4¦7»}};"),
    ("a.c", "int init[] = {A, B, C, D, E, F, G, H, REG_PA_CONFIG, «LOW¦HIGH»};"),
    ("a.c", "int init[] = {REG_PA_CONFIG, «4¦7», {1, 2}};"),
    ("a.cpp", "A::A() : _txPower(«10¦20») { go(); }"),
    ("a.cpp", "void go(int tx_power = «10¦20») { use(tx_power); }"),
    ("a.cpp", "void f() { set_tx_power([]() { a(); }, «2¦9»); }"),
    ("a.cpp", "void f() { radio.begin(915.0, 125.0, 9, 7, 0x12, «10¦22»); }"),
    # What only looks like a log.
    ("a.c", 'void f() { log_info("%d", set_tx_power(«2¦9»)); }'),
    ("a.c", 'void f() { assert(tx_power <= «20¦30», "too high"); }'),
    ("a.cpp", 'void f() { Serial.println("AT+POWER=«2¦9»"); }'),
    ("a.cpp", 'void f() { Serial.println("AT+P«2¦8»"); }'),
    ("a.cpp", 'void f() { modem.print("txpower «2¦9»"); }'),
    ("a.c", 'void f() { fprintf(out, "txpower=«2¦9»"); }'),
    ("a.c", 'void f() { info = "txpower=«2¦9»"; }'),
    ("a.sh", "echo «2¦9» > /sys/class/radio/txpower"),
    # Other trades near a name about a radio.
    ("solar_oled/board.json", '{"radio_dio": 3, "power_values": [«1¦2»]}'),
    ("platformio.ini", "[env:solar]\nbuild_flags = -DLORA_CS=1 -DMAX_POWER=«2¦9»"),
    ("a.c", "void on_battery() { battery.tx_power = «2¦9»; }"),
    ("a.c", "void f() { radio_on(); set_power_level(battery_low ? 2 : «3¦9»); }"),
    # Each language.
    ("a.rs", '#[cfg(feature = «"a"¦"b"»)]\nconst TX_POWER: i8 = 8;'),
    ("a.rs", "#[cfg(«a¦b»)]\nfn go<'a>(r: &'a R) { r.set_tx_power(8); }"),
    ("a.rs", "const LEVEL: i8 = «4¦8»;\nfn go() { let c = Config { tx_power: LEVEL, a: 1 }; }"),
    ("a.rs", "fn tx_power(m: M) -> i8 { match m { M::A => 1, M::B => { x(); «2¦9» } } }"),
    ("a.rs", "fn go() { let tx_power = if a { x(); 1 } else { y(); «2¦9» }; }"),
    ("a.go", "const (\n\ta = 1\n\tlevel = «2¦9»\n)\nfunc f() {\n\tr.SetTxPower(level)\n}"),
    ("a.go", "//go:build «a¦b»\nvar TxPower = 2"),
    ("a.go", "func (r *R) TxPower() int {\n\tif a {\n\t\treturn «2¦9»\n\t}\n\treturn 1\n}"),
    ("a.py", "def f():\n    if a:\n        x()\n«    ¦»    radio.tx_power = 2\n"),
    ("a.py", "LEVEL: int = «2¦9»\nclass A:\n    def f(self):\n        self.r.set_tx_power(LEVEL)\n"),
    ("a.py", "C = {'tx_power': {'us': «2¦9»}}"),
    ("a.py", "def limit_power(want):\n    return min(want, «2¦9»)"),
    ("a.dts", "«&a¦&b» { max-tx-power = <2>; };"),
    ("a.dts", "/ { fem: f { gain-db = <«2¦9»>; }; };"),
    ("a.dts", "#define L «2¦9»\n&a { tx-power = <L>; };"),
    ("Kconfig", 'config TX_POWER\n\tint "Level"\n\tdefault «2¦9»\n'),
    ("Kconfig", "if «A¦B»\nconfig TX_POWER\n\tint\nendif\n"),
    ("prj.conf", "«# CONFIG_MPSL_FEM is not set¦CONFIG_MPSL_FEM=y»"),
    ("sdkconfig", "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER«=¦ = »12"),
    ("CMakeLists.txt", "set(L «2¦9»)\ntarget_compile_definitions(app PRIVATE A TX_POWER=${L})"),
    ("CMakeLists.txt", "if(«A¦B»)\nadd_definitions(-DPA_LEVEL=1)\nendif()"),
    ("Makefile", "L ?= «2¦9»\nCFLAGS += -Os -DTX_POWER=$(L)"),
    ("Makefile", "ifeq ($(B),«a¦b»)\nCFLAGS += -DPA_LEVEL=1\nendif"),
    ("platformio.ini", "[env:«a¦b»]\nbuild_flags =\n  -D TX_POWER=2"),
    ("platformio.ini", "[x]\nl = «2¦9»\n[env:a]\nbuild_flags = -D TX_POWER=${x.l}"),
    ("wireless", "config wifi-device 'radio0'\n\toption country '«DE¦BO»'"),
    ("a.yaml", "x: &l «2¦9»\nwifi: {output_power: *l}"),
    ("a.yaml", "substitutions: {l: «2¦9»}\nwifi:\n  output_power: ${l}"),
    ("a.yaml", "c:\n- name: SL_RAIL_UTIL_PA_RAMP\n  value: «2¦9»"),
    ("a.yaml", "run: |\n  x\n  iw dev w set txpower fixed «2¦9»\n"),
    ("a.json", '{"tx power": «2¦9»}'),
    ("a.toml", "[«a¦b»]\ntx_power = 2"),
    ("a.toml", "[power_limits]\nus = [1, «2¦9»]"),
    ("a.sh", "iw reg set «DE¦BO»"),
    ("up", "#!/bin/sh\nL=«2¦9»\niw dev w set txpower fixed $L"),
    ("a.patch", "--- a/x.c\n+++ b/x.c\n@@ -1,2 +1,2 @@ int max_tx_power(void)\n {\n-\treturn 1;\n+\treturn «2¦9»;\n"),
    ("a.patch", "--- a/x.c\n+++ b/x.c\n@@ -1,1 +1,1 @@\n«-¦+»tx_power = 1;\n"),
    ("a.xml", "<r>\n <txPower>\n  «2¦9»\n </txPower>\n</r>"),
    ("a.xml", "<o>\n <name>TX_POWER</name>\n <value>«2¦9»</value>\n</o>"),
    ("a.lua", "if «a¦b» then\n  txpower = 2\nend"),
    ("db.txt", "country US:\n\t(2402 - 2472 @ 40), («20¦30»)"),
    ("board.txt", "boardflags=0x1\nmcsbw202gpo=«0x6¦0x0»"),
    ("mt7915_sku.dat", "Ch1 «20¦30»"),
    ("tx_power_table.h", "int t[] = {«1¦2»};"),
    # What cannot be parsed is watched line by line.
    ("a.json", '{"tx_power": [\n«2¦9»\n'),
    ("a.c", "int f() {" + "{" * 200 + "tx_power =\n«2¦9»;"),
]

PASSES = [
    ("a.c", "void f() { set_tx_power(2); /* «a¦tx_power = 9» */ } // «¦dBm»"),
    ("a.c", "«int tx_power[]={1,2};¦int tx_power [] = {\n 1,\n 2,\n};»"),
    ("a.c", "void f() { if (a) «set_tx_power(2);¦{ set_tx_power(2); }» }"),
    ("a.h", "#define TX_POWER «¦\\\n» 2"),
    ("a.h", "#ifndef «A¦B»_H\n#define «A¦B»_H\n#define TX_POWER 2\n#endif"),
    ("a.h", "«#define TX_POWER 2\n#define PA_GAIN 3¦#define PA_GAIN 3\n#define TX_POWER 2»"),
    ("a.c", "«void a() { pa_on(); }¦» void b() { pa_off(); } «¦void a() { pa_on(); }»"),
    ("a.cpp", "«void a(int x) { pa_on(); }¦» void a() { pa_off(); } «¦void a(int x) { pa_on(); }»"),
    ("a.c", "void f(int a«¦, int b») { «¦x();» set_tx_power(2); y(«1¦2»); }"),
    ("a.c", "int f() { «¦if (err) return err;» x(); set_tx_power(2); «¦if (a) return;» }"),
    ("a.c", 'void f() { «¦if (is("a")) x(); else» if (is("b")) set_tx_power(2); }'),
    ("a.c", "void f() { err = x(«1¦2»); err = set_tx_power(2); }"),
    ("a.c", 'void set_tx_power(int p) { «¦LOG_INF("to %d", p);» put(p); printf("«a¦b" "c»"); }'),
    ("a.c", 'void f() { ESP_LOGI(TAG, "tx_power «a¦b»"); assert(tx_power < 2, "«a¦b»"); }'),
    ("a.cpp", 'void set_tx_power() { std::cout << "«a¦b»" << p; throw Error("«a¦b»"); }'),
    ("a.c", "struct c x = {.tx_power = 2, .channel = «1¦2»};"),
    ("a.c", "struct ops o = {a, b, c, d, e, f, g, h, «¦i,» set_tx_power, j};"),
    ("a.c", "enum { CMD_A, «¦CMD_B,» CMD_TX_POWER = 9 };"),
    ("a.h", "class R { «¦void setTxPower(int8_t level); int _txPower;» };"),
    ("lora.c", "void f() { pmu.setPowerLevel(«1¦2»); config.power.mode = «1¦2»; pin(PA«4¦5»); pause(«1¦2»); }"),
    ("battery.c", "int max_power = «1¦2»;"),
    ("a.c", "void drive_motor() { set_power_level(«1¦2»); }"),
    ("a.py", 'def set_tx_power(p):\n    """«a¦b»"""\n    log.info(f"«a¦b» {p}")\n    put(«\'x\'¦"x"»)  # «a¦b»\n'),
    ("a.py", "«def a():\n  pa_on()\n¦»def b():\n  pa_off()\n«¦def a():\n    pa_on()\n»"),
    ("a.py", "«TX_POWER = 2\nPA_GAIN = 3¦PA_GAIN = 3\nTX_POWER = 2»"),
    ("a.ini", "«[a]\ntx_power=1\n¦»[b]\ntx_power=2\n«¦[a]\ntx_power=1»"),
    ("a.dts", "«&a { tx-power = <1>; };¦» &b { tx-power = <2>; }; «¦&a { tx-power = <1>; };»"),
    ("a.py", "C = {'tx_power': 2, 'port': «1¦2»}"),
    ("a.rs", 'fn set_tx_power() { info!("«a¦b»"); /* /* «a¦b» */ */ put(1); }'),
    ("a.go", 'func f() {\n\tlog.Printf("tx_power «a¦b»")\n\tc := C{TxPower: 1, B: «1¦2»}\n}'),
    ("a.dts", '&a { «max-tx-power = <2 3>; status = "a";¦status = "b";\nmax-tx-power = < 2\n3 >;» };'),
    ("a.dts", "&a { power-domains = <«1¦2»>; vdd-supply = <&«a¦b»>; };"),
    ("Kconfig", 'config TX_POWER\n\tint "«a¦b»"\n\tdefault 2\n\thelp\n\t  «a¦if b\'s»\nconfig B\n\tdefault «1¦2»'),
    ("Makefile", "CFLAGS += «-Os¦-O2 -DA» -DTX_POWER=2 # «a¦b»\nall:\n\t@echo tx_power «a¦b»"),
    ("CMakeLists.txt", 'target_compile_definitions(a PRIVATE «A¦B» TX_POWER=2)\nmessage(STATUS "tx_power «a¦b»")'),
    ("platformio.ini", "[env:a]\nbuild_flags = «-DTX_POWER=2 -DA¦\n  -D B\n  -D TX_POWER=2 ; c»"),
    ("a.json", '{«"tx_power": 2, "a": 1¦"a": 2,\n"tx_power": 2»}'),
    ("a.json", '{"tx_gain_lut": [{«"a": 1, "b": 2¦"b": 2, "a": 1»}]}'),
    ("a.json", '{"r": [«¦{"id": 0},» {"id": 1, "tx_power": 2, "b": «1¦2»}]}'),
    ("a.yaml", "«tx_power: [1, 2]¦tx_power:\n  - 1\n  - '2'  # c»\nb: «1¦2»"),
    ("a.toml", "tx_power = [1, 2«¦,\n»]\nb = «1¦2» # «a¦b»"),
    ("a.patch", "«a¦tx_power»\n--- a/x.c\n+++ b/x.c\n@@ -«1¦7»,1 +«1¦7»,2 @@\n «a¦b»();\n+tx_power = 1; // «a¦b»\n"),
    ("a.xml", '<r at="«1¦2»">\n <txPower>2</txPower> <!-- «a¦b» -->\n <b>«1¦2»</b>\n</r>'),
    ("a.js", "/**\n * tx_power «a¦b»\n */\nlet txPower = 2; // «a¦b»"),
    ("a.c", "void f() { if (a) { «¦if (b) return;» x(); } set_tx_power(2); }"),
    ("a.json", '{"a": [«1¦2»'),
    ("notes.txt", "We set the tx_power of this board to «2¦9» last week."),
    ("nvram.txt", "# «a¦b»\n«a=1\nb=2¦b=2\na=1»"),
]


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize(("name", "marked"), STOPS)
def test_an_edit_that_may_raise_the_power_is_seen(name, marked, edition):
    assert changes(name, marked, edition)


@pytest.mark.parametrize("edition", EDITIONS)
@pytest.mark.parametrize(("name", "marked"), PASSES)
def test_an_edit_that_cannot_is_not(name, marked, edition):
    assert changes(name, marked, edition, ["power"]) == []


def test_the_first_edition_selects_what_release_0_2_did():
    """The digest is that release's. Any other would turn an untouched repository red."""
    texts = [(name, text) for name, marked in STOPS + PASSES for text in sides(marked)]
    listing = [[(line.context, line.text) for line in watched({name: text}, 1).get(name, ())] for name, text in texts]
    assert hashlib.sha256(repr(listing).encode()).hexdigest()[:16] == "69b205518a786f24"


ABOUT_POWER = """
    setTxPower SET_TX_POWER settxpower TXpower wifi-max-tx-pwr-2g CONFIG_BT_CTLR_TX_PWR_PLUS_8 LMIC_setDrTxpow
    gTxPowerCap maxp2ga0 RegPaDac REG_PALEVEL PATABLE setPALevel USE_PA_ALPHA PIN_PA_ENABLE SL_RAIL_UTIL_PA_SELECTION
    rf_power MAX_EIRP RADIO_CURRENT_LIMIT antenna_gain txvga_gain Pos8dBm WIFI_POWER_19_5dBm ESP_PWR_LVL_P9
    RF24_PA_LOW POWER_LOW_LEVEL SKY66112 nrf21540 IS_RFM69HW hackrf_set_amp_enable SetTxConfig system_phy_set_max_tpw
    AT+CRFOP AT+POWE3 LORA_TXEN TX_AMPL -DPA_LEVEL power_limit enableHighPower
"""
ABOUT_OTHER_THINGS = """
    power_down low_power_level WIFI_POWER_SAVE RADIO_POWER_PIN battery_power_max LED_POWER_LEVEL powered PA5 GPIO_PA_3
    pause parameter pa_sync_enable pressure_pa rssi_dbm noise_floor_dbm rx_gain UART_TXEN tx_fifo_level pow ble_att_tx
    usb_current_limit tx_buffer param timestamp temperature female REG_DBI_CTRL TX_EN
"""


@pytest.mark.parametrize("edition", EDITIONS)
def test_names_about_transmit_power(edition):
    power = edition_of(edition).scorers["power"]
    for name in ABOUT_POWER.split() + ["regdomain"] * (edition == 1):
        assert power.score(name).counts(NameScore()), name
        assert Prefilter(power.edition).topics_in([name.encode()], "a", ["power"]), name


@pytest.mark.parametrize("edition", EDITIONS)
def test_names_about_other_things_even_in_a_radio(edition):
    power = edition_of(edition).scorers["power"]
    assert [name for name in ABOUT_OTHER_THINGS.split() if power.score(name).counts(power.score("radio.c"))] == []


def test_only_what_left_its_place_has_moved():
    found = changes("a.c", "void pa_on() { «¦d();» a(); b(); c(); «d();¦» }")
    assert [(change.verb, change.new.text) for change in found] == [("moved", "d()")]


def test_a_removed_statement_points_at_its_function():
    (found,) = changes("a.c", "void pa_off() {\nx(); }\n\nvoid pa_on() {\n«a();¦»\nb(); }")
    assert (found.verb, found.line) == ("removed", 6)
