import pytest

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import nxp

MANIFEST = """
    device: Sample
    distance: 20 cm
    antennas: {a: {gain: 2 dBi}}
    radios:
      r:
        antennas: [a]
        tolerance: 1 dB
        table: {file: p.conf, format: nxp}
        bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 5150-5850 MHz}}
    simultaneous: [[r]]
"""


def powers(bench, text):
    bench.write("p.conf", text.encode())
    return [
        (name[16:-1], found.frequency_mhz, found.power_dbm, found.line)
        for name, found in bench.results(MANIFEST).items()
    ]


NXP = """\
## TLVPwr[]: group, then dBm
limits_set={
    ChanTRPC.TlvLength:2={
        TLVStartFreq:2=2407
        TLVChanNum:1=6   # mid
        TLVPwr:6='0,17,1,12,2,0'
    }
    ChanTRPC.TlvLength:2={
        TLVStartFreq:2=5000
        TLVChanNum:1=36
        TLVPwr:6='0,0,1,0x0e,2,0'
    }
    ChanTRPC.TlvLength:2={
        TLVStartFreq:2=4000
        TLVChanNum:1=184
        TLVPwr:6='0,0,1,0,2,0'
    }
}
"""


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [("nxp}", "nxp, sheet: US}", "has no sheets"), ("tolerance: 1 dB", "", "needs a tolerance")],
)
def test_what_the_manifest_must_say(bench, old, new, error):
    bench.write("p.conf", NXP)
    assert error in bench.errors(MANIFEST.replace(old, new))


def test_an_extract(bench):
    assert powers(bench, NXP) == [
        ("2.4g:group-0:a", 2437, 18, 6),
        ("2.4g:group-1:a", 2437, 13, 6),
        ("5g:group-1:a", 5180, 15, 11),
    ]


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("0x0e,2,0'", "0x0e,2,0", "p.conf:11: the quote"),
        ("12,2,0'", "12,2'", "p.conf:6: TLVPwr has an odd count"),
        ("        TLVChanNum:1=36\n", "", "p.conf:10: TLVPwr has no channel"),
        ("TLVPwr:6='0,17", "TLVPower:6='0,17", "p.conf:6: cannot read"),
        ("        TLVPwr:6='0,17,1,12,2,0'\n", "", "p.conf:5: this channel has no TLVPwr"),
    ],
)
def test_a_damaged_nxp_file(bench, old, new, error):
    bench.write("p.conf", NXP.replace(old, new))
    assert bench.errors(MANIFEST).startswith(error)


CONF = """\
limits_get={
    CmdCode=0x00fb
    Action:2=0
}
limits_set={
    CmdCode=0x00fb  # leave
    Action:2=1
    ChanTRPC.TlvType:2=0x0189
    ChanTRPC.TlvLength:2={
        TLVStartFreq:2=2407
        TLVChanWidth:1=20
        TLVChanNum:1=6
        TLVPwr:6='0,17,1,15,2,0'
    }
}
ru_set={
    CmdCode=0x026d
    Action:2=1
    SubID:2=0x117
    PwrVal.TlvType:2=0x0244
    PwrVal.TlvLength:2={
        TLVStartFreq:2=5000
        TlvChanWidth:1=40
        TlvChanNum:1=38
        TlvPwr:6='-3,-1,9,12,16,0'
    }
}
"""
BIN = """\
limits_get={
fb 00 0c 00 00 00 00 00 00 00 00 00
}
# US
limits_set={
fb 00 1a 00 00 00 00 00 01 00 00 00 89 01 0a 00
67 09 14 06 00 11 01 0f 02 00
}
ru_set={
6d 02 1a 00 00 00 00 00 01 00 17 01 44 02 0a 00
88 13 28 26 fd ff 09 0c 10 00
}
"""


def rows(text):
    return [" ".join(row.cells[:3]) for row in nxp.read(TableFile("p", text.encode()))][1:]


@pytest.mark.parametrize("text", [CONF, BIN, BIN.upper().replace("\n", " \r\n")])
def test_both_forms_agree(text):
    assert rows(text) == [
        *("group-0 2437 17", "group-1 2437 15"),
        *("ru26 5190 -3", "ru52 5190 -1", "ru106 5190 9", "ru242 5190 12", "ru484 5190 16"),
    ]
    assert nxp.recognises(text.encode())


def test_an_ru_has_its_own_width_and_that_of_its_channel():
    found = [" ".join(row.cells[3:]) for row in nxp.read(TableFile("p", BIN.replace("10 00", "10 01").encode()))]
    assert found == ["Variant Bandwidth (MHz)", "BW20 20", "BW20 20", *(f"BW40 {mhz}" for mhz in (2, 4, 8, 20, 40, 80))]


def test_other_files_are_not_recognised():
    assert not any(map(nxp.recognises, [b"Band,Power\n", b"# TLVPwr:2='0,1'\n", b"ed_mac={\n30 01 12 00\n}\n"]))


def test_the_file_that_ships(bench):
    assert {("2.4g:group-0:a", 2437, 18, 7), ("5g:ru26:a", 5190, -2, 11)} <= set(powers(bench, BIN))


@pytest.mark.parametrize(
    ("start_mhz", "channel", "frequency_mhz"),
    [(2407, 14, 2484), (2414, 14, 2484), (4000, 184, 4920), (5000, 184, 4920), (4000, 8, 5040), (5950, 185, 6875)],
)
def test_channels_in_japan(start_mhz, channel, frequency_mhz):
    text = f"TLVStartFreq:2={start_mhz}\nTLVChanNum:1={channel}\nTLVPwr:2='1,13'\n"
    assert rows(text) == [f"group-1 {frequency_mhz} 13"]


def test_numbers_past_the_stated_size_limit_nothing():
    assert rows(CONF.replace("TLVPwr:6", "TLVPwr:2"))[:2] == ["group-0 2437 17", "ru26 5190 -3"]


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "error"),
    [
        (CONF, "leave\n    Action:2=1", "leave\n    Action:2=0", 7, "never applied, since its action is 0"),
        (CONF, "leave\n    Action:2=1", "leave", 5, "never applied"),
        (CONF, "CmdCode=0x00fb  # leave", "# CmdCode=0x00fb", 5, "never applied"),
        (CONF, "0x00fb  # leave", "0x00fc", 6, "does not set the limits"),
        (CONF, "SubID:2=0x117", "SubID:2=0x118", 19, "its sub-id"),
        (CONF, "    SubID:2=0x117\n", "", 17, "its sub-id"),
        (CONF, "0x0189", "0x0188", 8, "write 0x0189"),
        (CONF, "0x0189", "0x0189\nChanTRPC.TlvType:2=0x0189", 5, "1 channels and 2 types"),
        (CONF, "    Action:2=1\n    Chan", "    Action:2=1\n}\n    Chan", 10, "never applied"),
        (CONF, "16,0'\n    }\n}", "16,0'\n    }", 16, "closed block"),
        (CONF, "Action:2=0\n}", "Action:2=0", 5, "a second CmdCode"),
        (CONF, "TLVPwr:6='0,17,1,15", "TLVPwr:2='0,17,1,18", 13, "has 6 numbers and sends 2"),
        (CONF, "0,17,", "0,-129,", 13, "signed byte"),
        (CONF, "1,15,2,0", "1,15,1,0", 13, "may undo the limit of group-1 at 2437 MHz on line 13"),
        (CONF, "16,0'", "16'", 25, "write six"),
        (BIN, "01 00 00 00 89", "00 00 00 00 89", 6, "never applied"),
        (BIN, "01 00 17 01", "01 00 18 01", 10, "its sub-id"),
        (BIN, "fb 00 1a", "fb 00 16", 6, "has 26 bytes, and tells the driver to send 22"),
        (BIN, "fb 00 1a", "1e 00 1a", 6, "0x001e is not known"),
        (BIN, "89 01 0a", "89 01 0c", 6, "does not fit its block"),
        (BIN, "89 01 0a", "89 01 08", 7, "does not fit its block"),
        (BIN, "89 01 0a", "88 01 0a", 6, "write 0x0189"),
        (BIN, "00 11 01", "00 f0 01", 7, "signed byte"),
        (BIN, "0f 02 00\n", "0f 02 00 # face\n", 7, "'#' is not a byte"),
        (BIN, "0f 02 00\n", "0f 02 00", 7, "'00}' is not a byte"),
        (BIN, "10 00\n}", "10 00", 9, "not closed"),
        (BIN, "\nlimits_set", "\n#limits_set", 6, "start a block"),
        (BIN, "0c 00 00 00 00 00 00 00 00 00", "04 00", 1, "no command"),
        (BIN, BIN[BIN.index("# US") :], "", 1, "sets no power limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_limits_that_the_module_would_not_take(text, old, new, line, error):
    assert text.count(old) == 1
    with pytest.raises(InputError, match=error) as raised:
        rows(text.replace(old, new))
    assert raised.value.at.line == line


def test_masking_hides_only_the_powers_that_are_read():
    assert nxp.mask_powers(CONF, "P") == CONF.replace("0,17,1,15", "0,P,1,P").replace("-3,-1,9,12,16", "P,-1,P,P,P")
    assert nxp.mask_powers(BIN, "P") == BIN.replace("11 01 0f", "P 01 P").replace("fd ff 09 0c 10", "P ff P P P")
    assert nxp.mask_powers(BIN[:-2], "P") == BIN[:-2]


def channel(powers="0,17", number=6, start_mhz=2407, size=""):
    return f"TLVStartFreq={start_mhz}\nTLVChanNum={number}\nTLVPwr{size}='{powers}'\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (channel("0,127, 1, -128"), ["group-0 2437 127", "group-1 2437 -128"]),
        (channel("0,0X11").replace("'", '"'), ["group-0 2437 17"]),
        (channel("0,17,20,17", size=":2"), ["group-0 2437 17"]),
        (channel("0,0") + channel("0,17") + channel("0,0", 7), ["group-0 2437 17"]),
        ("}\n" + channel(), ["group-0 2437 17"]),
        ("TlvType=0x0244\n" + channel("1,0,0,0,0,6"), ["ru26 2437 1", "ru996 2437 6"]),
        (
            "".join(channel(number=number, start_mhz=5000) for number in (181, 182, 196, 197)),
            [f"group-0 {mhz} 17" for mhz in (5905, 4910, 4980, 5985)],
        ),
        (BIN[BIN.index("ru_set") :].replace("fd ff 09 0c 10", "7f 80 00 00 00"), ["ru26 5190 127", "ru52 5190 -128"]),
        # A channel with no values, before one with values.
        (
            "a={\nfb 00 1e 00 00 00 00 00 01 00 00 00\n89 01 04 00 67 09 14 01\n89 01 06 00 67 09 14 06 00 11\n}",
            ["group-0 2437 17"],
        ),
    ],
)
def test_values_at_the_edges(text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "error"),
    [
        (channel("0,128"), 3, "signed byte"),
        (channel("0,1.5"), 3, "'1.5' is not a whole number"),
        (channel().replace("'0,17'", "'"), 3, "the quote"),
        (channel().replace("'0,17'", "1,1"), 3, "the quote"),
        (channel("0,17,1,5,2,18", size=":2"), 3, "has 6 numbers and sends 2"),
        (channel("0,1", size=":0"), 3, "has 2 numbers and sends 0"),
        (channel() + "TLVStartFreq=2407\nTLVChanNum=7\n", 5, "has no TLVPwr line"),
        (channel() + "a={\nCmdCode=0xfb\nAction=1\n}", 1, "never applied"),
    ],
)
def test_damaged_fields(text, line, error):
    with pytest.raises(InputError, match=error) as raised:
        rows(text)
    assert raised.value.at.line == line


def test_a_channel_is_20_mhz_wide_unless_it_says_otherwise():
    header, row = nxp.read(TableFile("p", ("TlvType=0x0244\n" + channel("1,0,0,0,0,0")).encode()))
    assert (header.line, header.cells[:3]) == (1, ["Mode", "Frequency (MHz)", "Target power (dBm)"])
    assert (row.line, row.cells) == (4, ["ru26", "2437", "1", "BW20", "2"])


def test_comments_may_be_in_any_code_page_unless_one_is_named():
    data = ("# 功率\n" + channel()).encode("gbk")
    assert [row.cells for row in nxp.read(TableFile("p", data))][1:] == [["group-0", "2437", "17"]]
    with pytest.raises(InputError, match="encoding is not ascii"):
        list(nxp.read(TableFile("p", data, encoding="ascii")))


def test_masking_keeps_the_spaces_around_a_power():
    assert nxp.mask_powers(channel("0, 17 ,1,  5"), "P") == channel("0, P ,1,  P")
