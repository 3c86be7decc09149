import pytest

from pytest_rfmpe import words


def test_the_shared_words_never_change():
    """Verdicts and reviewed files depend on them. Add a new word to the set of the reader that needs it."""
    assert {name: " ".join(sorted(value)) for name, value in vars(words).items() if isinstance(value, frozenset)} == {
        "POWER": "power pwr",
        "POWER_IN_OTHER_LANGUAGES": "leistung potencia potenza puissance",
        "POWER_HEADINGS": "conducted output pout power pwr tuneup txpower",
        "RADIATED_POWER": "eirp erp",
        "TARGET": "nominal target typ typical",
        "TOLERANCE": "tol tolerance ±",
        "MAXIMUM": "max maximum",
        "MINIMUM": "min minimum",
        "RECEIVING": "receive receiver rssi rx sensitivity",
    }


@pytest.mark.parametrize(
    ("name", "split"),
    [
        ("maxPower", "max Power"),
        ("setOutputPower(dBm)", "set Output Power(dBm)"),
        ("txPOWER", "tx POWER"),
        ("LoRa WiFi mW TxPower", "LoRa WiFi mW TxPower"),
    ],
)
def test_camel_case_is_split_but_units_and_brands_stay_whole(name, split):
    assert words.split_camel_case(name) == split
