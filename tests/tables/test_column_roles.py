"""What a heading says about its column."""

import pytest

from pytest_rfmpe.tables.column_roles import classify


@pytest.mark.parametrize(
    ("text", "role", "unit"),
    [
        ("Max tune-up (dBm)", "power", "dbm"), ("Max (dBm)", "power", "dbm"), ("Max", None, None),
        ("(dBm)", None, "dbm"), ("Max (MHz)", None, "mhz"), ("Min power (dBm)", None, "dbm"),
        ("PA gain (dB)", None, "db"), ("Power (V)", None, None), ("Power (cm)", None, "cm"),
        ("Power in watts", "power", "w"), ("Power (W/kg)", None, "w/kg"), ("Power (dBm) (mW)", None, "dbm"),
        ("maxPower_dBm", "power", "dbm"), ("Power¹ (D Bm)", "power", "dbm"), ("Power (Note 2)", "power", None),
        ("Power per antenna", "power", None), ("EIRP limit (dBm)", None, "dbm"), ("Conducted EIRP", None, None),
        ("Measured target", None, None), ("Tol. +/- (dB)", "tolerance", "db"), ("Tolerance (dBm)", "tolerance", "dbm"),
        ("Gain (linear)", "gain", "numeric"), ("Distance [m]", "distance", "m"),
        ("Distance (in) min", "distance", "in"), ("W mode", None, None), ("Duty (%)", "duty", "%"),
        ("Band (MHz)", "band", "mhz"), ("Frequency band (MHz)", "frequency", "mhz"), ("Frequency band", "band", None),
        ("Ch. No.", "channel", None), ("Data rate", "mode", None), ("天线增益(dBi)", "gain", "dbi"),
        ("Power 20 MHz (dBm)", None, "dbm"),
    ],
)  # fmt: skip
def test_a_role_needs_every_word_and_the_unit_to_fit(text, role, unit):
    assert (classify(text).role, classify(text).unit) == (role, unit)


@pytest.mark.parametrize(
    ("text", "channel"),
    [
        ("CH 6", 6), ("Max power at Channel 149 (dBm)", 149), ("2412 MHz", (2412, 2412)), ("5180(MHz)", (5180, 5180)),
        ("CH36 5180 MHz (dBm)", (5180, 5180)), ("20-30 MHz", (20, 30)), ("20 MHz", None), ("CH 6 gain", None),
        ("CH 6 (dB)", None), ("CH 1234", None), ("0 MHz", None),
    ],
)  # fmt: skip
def test_a_column_may_be_that_of_one_channel(text, channel):
    assert classify(text).channel == channel


# For each property of a heading: the headings that have it, and similar ones that do not.
PROPERTIES = {
    "has_harmless_figures": (
        "RB size|MCS|#|Year|Date|Supply (V)|Span (MHz)|Antenna type|Rev|Rev no|Power class|Power density"
        "|Sample|Channel|Frequency offset|Limit (MHz)|Min voltage|Bandwidth (20 MHz)|Page 2|Low frequency",
        "Extra|Type|Rev B|MIMO rate|Boost state|Spread (%)|Result|MCS0|Model B|Low temp|Sample 1|2 chains|40 MHz"
        "|CH 128 id|Low channel",
    ),
    "might_matter": (
        "Boost (dB)|Height (cm)|Lower tol|Max|to (MHz)|Upper freq (MHz)|Tolerence",
        "|Max rate|to|Freq edge (MHz)|Low clock (MHz)|Model|Mode|Tolerence class|Notes",
    ),
    "includes_tolerance": ("Max tune-up|Tune-up limit|Power incl. tolerance", "Tune-up|Max power"),
    "unit_is_open": ("Power|Power (dB)|M|11M|40 MHz", "Power (mW)|Height (m)|Span (MHz)|Ant 1 (dBm)"),
    "is_unit_only": ("(dBm)", "|Power (dBm)"),
    "heads_units": ("Unit|Units", "Unit price"),
    "names_band": ("2.4 GHz|5GHz", "2.412 GHz|24 GHz"),
}


@pytest.mark.parametrize("name", PROPERTIES)
def test_a_property_of_a_heading(name):
    having, lacking = (texts.split("|") for texts in PROPERTIES[name])
    assert [text for text in (*having, *lacking) if getattr(classify(text), name)] == having


@pytest.mark.parametrize(("text", "form"), [("Power", "power"), ("TRP", "eirp"), ("EIRP/ERP", "erp")])
def test_the_form_that_a_heading_states(text, form):
    assert classify(text).stated_form == form


@pytest.mark.parametrize(
    ("text", "english"),
    [
        (
            "辐射 频段 带宽 频率 范围 信道 模式 调制方式",
            "radiated band bandwidth frequency range channel mode modulation",
        ),
        ("数据速率 协议 标准 制式 功率 发射 接收 灵敏度", "rate protocol standard technology power tx rx sensitivity"),
        ("输出 传导 射频 最大值 最小 典型 目标 标称 额定", "output conducted rf max min typical target nominal rated"),
        ("平均 峰值 上限 限值 容差 实测 天线 增益", "average peak upper limit limit tolerance measured antenna gain"),
        ("占空比 距离 工作 单位 密度 参数 条件", "duty distance operating unit density parameter condition"),
        ("备注 结果 序号 型号 地区", "remark result no model region"),
    ],
)
def test_chinese_words_are_known_by_their_english(text, english):
    assert " ".join(classify(text).words) == english


def test_units_that_are_spelt_out():
    spellings = "linear num percent pct inch inches watt watts milliwatts feet meters metres"
    units = "numeric numeric % % in in w w mw ft m m"
    assert " ".join(classify(f"X ({spelling})").unit for spelling in spellings.split()) == units


@pytest.mark.parametrize(
    ("role", "headings"),
    [
        ("power", "Nom TX level|RF power incl. tolerance|Max power with tol"),
        ("tolerance", "Upper tolerance (dBm)|Production tolerance (%)"),
        ("measured", "Meas. avg power|Reading (mW)"),
        ("eirp", "Peak radiated EIRP"),
        ("gain", "Directional gain (dB)|Max ant gain"),
        ("duty", "Dutycycle|Duty factor (dB)|Max TX duty cycle"),
        ("distance", "Min test distance|Evaluation separation (mm)"),
        ("band", "LTE sub band|Operating bands"),
        ("frequency", "Uplink (GHz)|Centre freq"),
        ("antenna", "TX chain|Ant port"),
        ("mode", "Test modes|Modulation scheme|Protocol|WiFi operation mode"),
    ],
)
def test_usual_headings_of_each_role(role, headings):
    assert {classify(text).role for text in headings.split("|")} == {role}
