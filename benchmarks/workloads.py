"""Generated manifests, tables and pytest baselines. Every power is distinct, so that no cache flatters a figure."""

from pathlib import Path

EMPTY_ITEMS = """
import pytest

class Empty(pytest.Item):
    def runtest(self):
        pass

    def reportinfo(self):
        return self.path, 0, self.name

class Items(pytest.File):
    def collect(self):
        for number in range(int(self.path.read_text())):
            item = Empty.from_parent(self, name=f"empty[r:b{number}:m:a]")
            item.add_marker(pytest.mark.empty(kind="exposure", rule="fcc", radio="r", band=f"b{number}", mode="m"))
            item.user_properties += [(f"property_{index}", "1.23456") for index in range(15)]
            yield item

def pytest_configure(config):
    config.addinivalue_line("markers", "empty: does nothing")

def pytest_collect_file(file_path, parent):
    if file_path.suffix == ".items":
        return Items.from_parent(parent, path=file_path)
"""

BY_HAND = """
import math
import pytest

@pytest.mark.parametrize("power_dbm", [number / 1000 for number in range({checks})])
def test_exposure(power_dbm, request):
    density = 10 ** ((power_dbm + 1 + 2) / 10) / (4 * math.pi * 20**2)
    request.node.user_properties.append(("margin_db", -10 * math.log10(density)))
    assert density <= 1
"""


def _folder(path: Path) -> Path:
    path.mkdir(parents=True)
    (path / "pytest.ini").write_text("[pytest]\n")
    return path


def manifest_text(radios, bands, modes, rules=("fcc",), antennas=1, together=False):
    lines = ["device: Generated", f"rules: [{', '.join(rules)}]", "distance: 100 cm", "antennas:"]
    lines += [f"  a{antenna}: {{gain: {2 + antenna} dBi}}" for antenna in range(antennas)]
    lines.append("radios:")
    total = radios * bands * modes
    for radio in range(radios):
        names = ", ".join(f"a{antenna}" for antenna in range(antennas))
        lines += [f"  r{radio}:", f"    antennas: [{names}]", "    tolerance: 1 dB", "    bands:"]
        for band in range(bands):
            lines += [f"      b{band}:", f"        frequency: {700 + 5 * band}-{720 + 5 * band} MHz", "        modes:"]
            first = (radio * bands + band) * modes
            lines += [f"          m{mode}: {10 + 10 * (first + mode) / total:.4f} dBm" for mode in range(modes)]
    names = [f"r{radio}" for radio in range(radios)]
    lines += ["simultaneous:", *(f"  - [{group}]" for group in ([", ".join(names)] if together else names))]
    return "\n".join(lines) + "\n"


def manifests(path: Path, text: str, copies: int = 1) -> Path:
    _folder(path)
    for copy in range(copies):
        (path / f"d{copy}.rfmpe.yaml").write_text(text)
    return path


def empty_items(path: Path, count: int) -> Path:
    (_folder(path) / "conftest.py").write_text(EMPTY_ITEMS)
    (path / "all.items").write_text(str(count))
    return path


def by_hand(path: Path, checks: int) -> Path:
    (_folder(path) / "test_by_hand.py").write_text(BY_HAND.format(checks=checks))
    return path


def table(path: Path, rows: int, suffix: str) -> Path:
    cells = [["Band", "Mode", "Frequency (MHz)", "Target power (dBm)", "Tolerance (dB)"]]
    cells += [
        [f"b{row // 50}", f"m{row % 50}", 700 + row // 50, round(10 + 10 * row / rows, 4), 1] for row in range(rows)
    ]
    radio = f"radios: {{r: {{antennas: [a], table: t{suffix}}}}}\nsimultaneous: [[r]]\n"
    manifests(path, "device: Generated\ndistance: 20 cm\nantennas: {a: {gain: 2 dBi}}\n" + radio)
    if suffix == ".csv":
        (path / "t.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in cells))
    else:
        import openpyxl

        book = openpyxl.Workbook()
        for row in cells:
            book.active.append(row)
        book.save(path / "t.xlsx")
    return path


def references(path: Path, modes: int) -> Path:
    lines = ["device: Generated", "distance: 20 cm", "antennas: {a: {gain: 2 dBi}}", "radios:", "  r:"]
    lines += ["    antennas: [a]", "    tolerance: 1 dB", "    bands:", "      BLE:", "        modes:"]
    lines += [f"          m{mode}: {{power: {{file: p.h, key: P{mode}, unit: dBm}}}}" for mode in range(modes)]
    manifests(path, "\n".join(lines) + "\n")
    (path / "p.h").write_text("".join(f"#define P{mode} {10 + 10 * mode / modes:.4f}\n" for mode in range(modes)))
    return path
