import json
import shutil

import pytest
import yaml
from support import MANIFEST, REPO, posix_only, simple


def test_a_folder_locks_each_manifest_that_names_a_record(bench):
    for name in "ab":
        bench.write(f"{name}/{MANIFEST}", simple(top="certified: d.lock.yaml"))
    bench.write("draft.rfmpe.yaml", "device: not ready")
    bench.write("watched.rfmpe.yaml", "watch: ['*.c']")
    assert bench.rfmpe("lock").status == 0
    assert sorted(path.parent.name for path in bench.folder.rglob("*.lock.yaml")) == ["a", "b"]


def test_one_that_fails_does_not_stop_the_others(bench):
    bench.write("a.rfmpe.yaml", simple("40 dBm"))
    bench.write("b.rfmpe.yaml", simple())
    done = bench.rfmpe("lock", "a.rfmpe.yaml", "b.rfmpe.yaml")
    assert (done.status, "Not locked: 1 failed in a.rfmpe.yaml" in done.out) == (1, True)
    assert [path.name for path in bench.folder.glob("*.lock.yaml")] == ["b.lock.yaml"]


def test_what_cannot_be_locked(bench):
    bench.write("a.rfmpe.yaml", simple())
    bench.write("w.rfmpe.yaml", "watch: ['*.c']")
    assert "no manifest there names a record" in bench.rfmpe("lock", ".").err
    assert "only watches" in bench.rfmpe("lock", "w.rfmpe.yaml").err
    for name in "ab":
        bench.write(f"{name}.rfmpe.yaml", simple(top="certified: d.lock.yaml"))
    assert "both name d.lock.yaml" in bench.rfmpe("lock").err


def test_it_says_what_a_new_record_raises(bench):
    def lock(mode, **options):
        bench.write(MANIFEST, simple(mode, top="certified: d.lock.yaml", **options))
        return bench.rfmpe("lock").out

    assert "raises" not in lock("18 dBm")
    assert "It raises nothing." in lock("17 dBm")
    assert "r:b:m:a: tune-up power was 17 dBm and is now 19 dBm (+2.00 dB), and 1 more" in lock("19 dBm", gain="1 dBi")
    assert "r:b:n:a: r:b:n:a is not in d.lock.yaml" in lock("19 dBm\n          n: 1 dBm")
    bench.write("d.lock.yaml", "<<<<<<< ours")
    assert "The old record cannot be read" in lock("18 dBm")
    assert bench.rfmpe("check").status == 0


def test_locking_over_format_1_names_only_what_rose(bench):
    for value, says in ((12, "It raises nothing."), (13, "P5_HIGH was 16.0103 dBm and is now 17.0103 dBm")):
        shutil.copytree(REPO / "tests" / "formats" / "1", bench.folder, dirs_exist_ok=True)
        bench.edit("sdkconfig", "HIGH=12", f"HIGH={value}")
        assert says in bench.rfmpe("lock").out


@posix_only
def test_a_read_only_record_is_not_replaced_and_a_writable_one_keeps_its_mode(bench):
    bench.write(MANIFEST, simple(top="certified: r.yaml"))
    record = bench.write("r.yaml", "")
    record.chmod(0o444)
    done = bench.rfmpe("lock", MANIFEST)
    assert (done.status, "r.yaml: it is read-only" in done.out + done.err, bench.read("r.yaml")) == (2, True, "")
    record.chmod(0o660)
    assert (bench.rfmpe("lock", MANIFEST).status, record.stat().st_mode & 0o777) == (0, 0o660)


def test_locking_a_draft_says_so(bench):
    bench.write(MANIFEST, simple("18 dBm  # CHANGE"))
    done = bench.rfmpe("lock", MANIFEST)
    assert (done.status, "DRAFT: d.rfmpe.yaml still has 1 line" in done.out, "d.rfmpe.yaml:12" in done.out) == (
        0,
        True,
        True,
    )


@pytest.mark.parametrize("layout", ["no last line end", "windows", "json"])
def test_link_adds_the_certified_line_once(bench, layout):
    text = {
        "no last line end": simple() + "# A remark",
        "windows": simple().replace("\n", "\r\n"),
        "json": json.dumps(yaml.safe_load(simple())),
    }[layout]
    bench.write(MANIFEST, text.encode())
    assert "Added 'certified: d.lock.yaml' to d.rfmpe.yaml" in bench.rfmpe("lock", "--link", MANIFEST).out
    linked = (bench.folder / MANIFEST).read_bytes()
    assert yaml.safe_load(linked) == yaml.safe_load(text) | {"certified": "d.lock.yaml"}
    assert layout == "json" or linked.startswith(text.encode())
    assert linked.endswith(b"\r\n") == (layout == "windows")
    assert "Added" not in bench.rfmpe("lock", "--link", MANIFEST).out
    assert ((bench.folder / MANIFEST).read_bytes(), bench.rfmpe("check").status) == (linked, 0)
    bench.edit(MANIFEST, "18 dBm", "19 dBm")
    assert bench.rfmpe("check").status == 1


def test_link_leaves_alone_a_manifest_that_fails_or_that_it_cannot_extend(bench):
    for text, status in ((simple("50 dBm"), 1), (simple() + "...\n", 2)):
        bench.write(MANIFEST, text)
        assert (bench.rfmpe("lock", "--link", MANIFEST).status, bench.read(MANIFEST)) == (status, text)
