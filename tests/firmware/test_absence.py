"""A default applies only to a key that is truly absent."""

import pytest

LFS = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize=1\n"


@pytest.mark.parametrize(
    ("file", "text", "key", "form"),
    [
        *(
            ("sdkconfig", f"Q=1\n{name}=12", "TX_DBM", None)
            for name in ("TX_DMB", "tx_dbm", "TXDBM", "tx-dbm", "MX_DBT")
        ),
        ("sdkconfig", "Q=1\nCONFIG_TX_DBM=12", "TX_DBM", None),
        ("nvram.txt", "q=1\n0:maxp2ga0=70", "maxp2ga0", None),
        ("nvram.txt", "q=1\nmaxp2ga0=70", "mapx2g*", None),
        ("nvram.txt", "q=1\nmaxp2ga0=70", "MAXP_2g*", None),
        ("a.ini", "flags =\n  -D TX_DBM=22", "TX_DBM", "keyvalue"),
        ("a.h", "\nvoid f(void) { set(TX_DBM); }", "TX_DBM", None),
        ("a.h", "\n#define TX__DBM 10", "TX_DBM", None),
        ("a.dts", "&r {\ntx_dbm = <3>; };", "tx-dbm", None),
        ("a.json", '{"lora": {\n"txPower": 3}}', "lora.tx_power", None),
        ("a.json", '{\n"Lora": {"tx_power": 3}}', "lora.tx_power", None),
        ("a.json", '{"radio": {"lora": {\n"tx_power": 3}}}', "lora.tx_power", None),
        ("a.json", '{"lora": [\n{"tx_power": 3}]}', "lora.tx_power", None),
        ("a.json", '{"l": [{"tx_power": 3},\n{"tx_Power": 30}]}', "l.*.tx_power", None),
        ("a.yaml", "q: 1\nlora: !include lora.yaml", "lora.tx_power", None),
        ("a.toml", '[lora]\nflags = "tx_power=30"', "lora.tx_power", None),
        ("a.csv", "title\nmodule,Tx-Dbm\nheron,3", "tx_dbm", None),
        ("a.cfg", "q=1\ntarget = FCC, 1700", r"^target=FCC,(?P<value>\d+)", "regex"),
    ],
)
def test_a_key_in_another_form_or_spelling_is_an_error_there(probe, file, text, key, form):
    error = probe({file: text}, key, form)
    assert error.startswith(f"{file}:2: ")
    assert "default" not in error


@pytest.mark.parametrize(
    ("file", "text", "key", "form"),
    [
        ("a.h", "#define SX128X_MAX_POWER 13\n#define MAX_POWER 3\n// SX126X_MAX_POWER", "SX126X_MAX_POWER", None),
        ("a.h", "#define SX1286_DBM 13\n#define SX1268_DBM_MIN 3", "SX1268_DBM", None),
        ("a.h", '#error "TX DBM"', "TX_DBM", None),
        ("nvram.txt", "txchain=1\n#tx_dbm=3\0", "tx_*", None),
        ("a.dts", "&r { max-tx-dbm = <3>; tx-dbm-5g = <3>; };", "tx-dbm", None),
        ("a.json", '{"wifi": {"tx_power": 3}, "lora": {"sf": 7}}', "lora.tx_power", None),
        ("a.csv", "module,pin\nheron,3", "tx_dbm", None),
        ("a.cfg", "target=ETSI,1700\n#target=FCC,1", r"^target=FCC,(?P<value>\d+)", "regex"),
    ],
)
def test_a_sibling_or_a_comment_is_no_misspelling(probe, file, text, key, form):
    assert probe({file: text}, key, form) == []


def test_a_part_may_misspell_what_another_has(probe):
    files = {"a.ini": "[main]\nTX_DBM=3\n[sub]\nTX_DMB=1"}
    assert probe(files, "TX_DBM", "keyvalue", "sub").startswith("a.ini:4: TX_DBM is missing, but here is 'TX_DMB'")


def test_a_key_that_no_part_has_as_written_is_misspelt(probe):
    files = {"a.ini": "[main]\nTX_DBM=3\n[sub]\nQ=1"}
    assert probe(files, "TX_DMB", "keyvalue", "sub").startswith("a.ini:2: TX_DMB is missing, but here is 'TX_DBM'")


@pytest.mark.parametrize("form", ["keyvalue", "c", "devicetree"])
@pytest.mark.parametrize("text", ["\x7fELF\x01=", "\0\0\0 ", LFS])
def test_a_binary_file_may_hide_the_key(probe, text, form):
    assert "is binary, or a Git LFS pointer" in probe({"blob": text}, "tx_dbm", form)
