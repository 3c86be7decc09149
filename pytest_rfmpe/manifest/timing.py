"""Reads `duty` and `frequency`, in which any number may be typed or be a reference to firmware."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.timing import LoraPacket
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields, boolean
from pytest_rfmpe.manifest.shapes import BOOLEAN, either, named, needs, quantity, with_keys
from pytest_rfmpe.model.firmware import FirmwareInput
from pytest_rfmpe.model.quantity import (
    AIRTIME,
    CODING_RATE,
    DUTY,
    EVERY,
    FREQUENCY,
    LORA_BANDWIDTH,
    PAYLOAD,
    PREAMBLE,
    SPREADING_FACTOR,
    Quantity,
)
from pytest_rfmpe.model.timing import Duty, Timing

if TYPE_CHECKING:
    from pytest_rfmpe.manifest.references import References

# Returns the manifest's reader of references, which is imported only once a manifest has one.
GetReferences = Callable[[], "References"]

_TYPED_COUNT = {"type": ["integer", "string"]}
_LORA_KEYS = {
    "sf": either(_TYPED_COUNT | {"description": "The spreading factor, 5 to 12"}, named("count_reference")),
    "bandwidth": either(quantity("Such as 125 kHz"), named("reference")),
    "payload": either(_TYPED_COUNT | {"description": "The radio's payload in bytes"}, named("count_reference")),
    "coding_rate": either(_TYPED_COUNT | {"description": "4/5, the default, to 4/8"}, named("count_reference")),
    "preamble": either(_TYPED_COUNT | {"description": "In symbols; 8 by default"}, named("count_reference")),
    "header": BOOLEAN,
    "crc": BOOLEAN,
}
_TIMING_KEYS = {
    "airtime": either(quantity("The length of one burst, such as 400 ms"), named("reference")),
    "lora": with_keys(_LORA_KEYS, "sf", "bandwidth", "payload"),
    "every": either(quantity("The least time from one burst's start to the next, such as 10 s"), named("reference")),
}
DUTY_SHAPE = either(
    {"type": ["string", "number"], "description": "Source-based duty, such as 50%, 1/8 or -3 dB"},
    with_keys(_TIMING_KEYS, "every") | needs("oneOf", "airtime", "lora"),
    named("reference"),
)
FREQUENCY_SHAPE = either(quantity("A frequency or a range, such as 2412-2462 MHz"), named("reference"))

_TIMING_EXAMPLE = "{airtime: 400 ms, every: 10 s}"


class Tuning(NamedTuple):
    """A `frequency`: its range, and the reference that gave it, if one did."""

    span: Span
    inputs: tuple[FirmwareInput, ...] = ()


def read_frequency(fields: Fields, references: GetReferences, node: Node) -> Tuning | None:
    """Read a typed frequency or range, or a reference, which gives the range from its lowest match to its highest."""
    if not isinstance(node, Map):
        span = fields.value(node, "'frequency'", quantities.span)
        return Tuning(span) if span else None
    read = references().read(node, FREQUENCY)
    return Tuning(Span(min(read.amounts), max(read.amounts)), (read,)) if read else None


def read_duty(fields: Fields, references: GetReferences, node: Node) -> Duty | None:
    """Read a typed share, a reference to one, or a burst with its interval. Return None after a mistake."""
    if not isinstance(node, Map):
        fraction = fields.value(node, "'duty'", quantities.duty)
        return Duty(fraction) if fraction else None
    if not node.entries.keys().isdisjoint(("file", "key", "call")) and node.entries.keys().isdisjoint(_TIMING_KEYS):
        read = references().read(node, DUTY)
        return Duty(read.amounts[0] / 100, None, (read,)) if read else None
    return _TimingReader(fields, references).read(node)


class _TimingReader:
    """Reads one burst with its interval, and gathers where each of its numbers comes from."""

    def __init__(self, fields: Fields, references: GetReferences) -> None:
        """Start with no number read."""
        self._fields = fields
        self._references = references
        self._inputs: list[FirmwareInput] = []
        self._places: dict[str, Location] = {}

    def read(self, node: Map) -> Duty | None:
        """Return the duty of `{airtime: ..., every: ...}` or `{lora: ..., every: ...}`, or None after a mistake."""
        fields, errors_before = self._fields, self._fields.problems.count
        if not fields.mapping(node, "'duty'", _TIMING_EXAMPLE):
            return None
        if fields.keys(node, "'duty'", _TIMING_KEYS):
            fields.require(
                node, "'duty'", {"every": "10 s"} | ({} if "lora" in node.entries else {"airtime": "400 ms"})
            )
        if "lora" in node.entries and "airtime" in node.entries:
            fields.problems.add(fields.key_at(node, "airtime"), "'lora' gives the airtime already; keep one of them")
        lora = self._lora(node.entries["lora"]) if "lora" in node.entries else None
        airtime_s, every_s = self._amount(node, AIRTIME), self._amount(node, EVERY)
        if fields.problems.count != errors_before:
            return None
        timing = Timing(lora.airtime_s if lora else airtime_s, every_s, lora, self._places)
        return Duty(timing.duty, timing, tuple(self._inputs))

    def _lora(self, node: Node) -> LoraPacket | None:
        """Read the settings of a LoRa packet. After a mistake its numbers mean nothing."""
        fields = self._fields
        if not (body := fields.mapping(node, "'lora'", "{sf: 7, bandwidth: 125 kHz, payload: 38}")):
            return None
        if fields.keys(body, "'lora'", _LORA_KEYS, {"every": "it belongs beside 'lora', under 'duty'"}):
            fields.require(body, "'lora'", {"sf": "7", "bandwidth": "125 kHz", "payload": "38"})
        return LoraPacket(
            spreading_factor=int(self._amount(body, SPREADING_FACTOR)),
            bandwidth_khz=self._amount(body, LORA_BANDWIDTH),
            payload_bytes=int(self._amount(body, PAYLOAD)),
            coding_rate=int(self._amount(body, CODING_RATE, default=5)),
            preamble_symbols=int(self._amount(body, PREAMBLE, default=8)),
            has_header=fields.get(body, "header", boolean) is not False,
            has_crc=fields.get(body, "crc", boolean) is not False,
        )

    def _amount(self, node: Map, wanted: Quantity, default: float = 0) -> float:
        """Return a typed number, or the worst match of a reference. Return `default` if it is absent or wrong."""
        if (child := node.entries.get(wanted.key)) is None:
            return default
        if not isinstance(child, Map):
            self._places[wanted.key] = self._fields.at(child)
            typed = self._fields.get(node, wanted.key, lambda text: wanted.checked(wanted.parse(text), text))
            return default if typed is None else typed
        if not (read := self._references().read(child, wanted)):
            return default
        self._inputs.append(read)
        self._places[wanted.key] = read.at
        return read.amounts[0]
