"""Finding the archive, its guards, undo, the log, and archives of version 1."""

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from command import FOCAL
from faults import interrupted_runs
from synced_files import CARDS, Files, card, synced

ANN, BOB = card("Ann Lee", "UID:ann"), card("Bob Ray", "UID:bob")


def both_added(place):
    files = synced(place, "a.vcf", CARDS, "b.vcf")
    files["a.vcf"], files["b.vcf"] = CARDS + ANN, CARDS + BOB
    return files


def test_only_a_first_run_says_that_it_is_one(tmp_path):
    files = Files(tmp_path, a_vcf=CARDS, b_vcf=CARDS)
    assert b"first run" in files.run().stdout
    assert files.run().stdout == b"The two are in step.\n"


@pytest.mark.parametrize(
    "move", [shutil.move, lambda old, new: (shutil.copytree(old, new), shutil.rmtree(old))]
)
def test_the_archive_is_found_after_the_folder_moves(tmp_path, move):
    (tmp_path / "d").mkdir()
    files = Files(tmp_path, **{"d/a.vcf": ANN + CARDS, "d/b.vcf": ANN + CARDS})
    files.sync()
    files["d/a.vcf"] = CARDS
    move(tmp_path / "d", tmp_path / "e")
    files.names = ["e/b.vcf", "e/a.vcf"]
    assert "moved" in files.sync()["notes"][0] and files["e/b.vcf"] == CARDS
    (tmp_path / "d").mkdir()
    others = Files(tmp_path, **{"d/a.vcf": BOB, "d/b.vcf": BOB})
    assert "first run" in others.sync()["notes"][0] and files.sync()["notes"] == []


def test_another_pairs_archive_is_refused(tmp_path):
    files = Files(tmp_path, a_vcf=ANN + CARDS, b_vcf=ANN + CARDS)
    files.sync("--archive", "ar")
    other = Files(tmp_path, a_vcf=None, c_vcf=CARDS)
    assert "b.vcf" in other.refusal("--archive", "ar")
    other.sync("--archive", "ar", "--force")
    assert "Ann" in other["a.vcf"] and "Ann" in other["c.vcf"]


def test_a_file_can_join_an_archive(tmp_path):
    Files(tmp_path, a_vcf=ANN + CARDS, b_vcf=ANN + CARDS).sync("--archive", "ar")
    files = Files(tmp_path, c_vcf=BOB + CARDS, a_vcf=CARDS, b_vcf=None)
    assert "c.vcf" in files.sync("--archive", "ar")["notes"][0]
    assert all("Bob" in files[name] and "Ann" not in files[name] for name in files.names)


def test_a_replaced_book_stops_the_run(tmp_path):
    files = synced(tmp_path, "a.vcf", CARDS, "b.vcf")
    files["a.vcf"] = ANN + BOB + card("Cy Ash", "UID:cy")
    assert "a.vcf has lost over half" in files.refusal()


def test_a_replaced_table_stops_a_users_lens_too(tmp_path):
    files = Files(tmp_path, a_csv="n,t\nAda,1\nBo,2\n", b_csv="n,t\nAda,1\nBo,2\n")
    files.sync("-e", "Csv.columns {n, t}")
    files["a.csv"] = "n,t\nXu,7\nYi,8\n"
    assert "lost over half" in files.refusal("-e", "Csv.columns {n, t}")


@pytest.mark.parametrize("cut", [3, 8])
def test_a_table_that_is_cut_off_in_a_row_stops_the_run(tmp_path, cut):
    table = "First Name,Last Name,Mobile Phone\r\n" + "".join(
        f"G{n},F{n},555{n}\r\n" for n in "1234"
    )
    files = Files(tmp_path, a_csv=table, b_vcf="")
    files.sync()
    files["a.csv"] = table[:-cut]
    assert "cut off" in files.refusal()
    files["a.csv"] = table[:-2]
    assert files.sync()["changes"] == []


def test_a_field_that_an_export_left_out_stops_the_run(tmp_path):
    files = synced(tmp_path, "a.vcf", CARDS, "b.vcf")
    files.drop_lines("b.vcf", "TEL")
    assert "phone" in files.refusal()


@pytest.mark.parametrize("restored", ["a", "b", "ab"])
def test_a_restored_backup_stops_the_run(tmp_path, restored):
    files = both_added(tmp_path)
    before = files.snapshot()
    report = files.sync()
    for side in restored:
        shutil.copy(report[f"backup_{side}"], tmp_path / f"{side}.vcf")
    assert "--undo" in files.refusal()
    files.sync("--undo")
    assert files.snapshot() == before


@pytest.mark.parametrize(
    "name, text", [("b.vcf", ""), ("b.csv", "First Name,Last Name,Mobile Phone\r\n")]
)
def test_a_book_with_no_cards_is_a_replica(tmp_path, name, text):
    files = Files(tmp_path, **{"a.vcf": "", name: text})
    files.sync()
    files["a.vcf"] = card("Ann Lee", "TEL;TYPE=CELL:1")
    files.sync()
    assert "Ann" in files[name] and files[name].startswith(text)


def test_a_run_that_waits_for_a_lock_says_so(tmp_path):
    files = both_added(tmp_path)
    lock = os.open(tmp_path, os.O_RDONLY)
    fcntl.flock(lock, fcntl.LOCK_EX)
    process = subprocess.Popen(
        [FOCAL, "sync", *files.names],
        cwd=tmp_path,
        env=files.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    with process:
        said, text = process.stderr.readline(), files["a.vcf"]
        os.close(lock)
    assert b"Waiting" in said and "Bob" not in text and "Bob" in files["a.vcf"]


def test_undo_goes_back_to_just_before_the_last_run(tmp_path):
    files = both_added(tmp_path)
    before = files.snapshot()
    files.sync()
    after = files.snapshot()
    files.sync()
    files.sync("--undo", "--dry-run")
    assert files.snapshot() == after
    files.sync("--undo")
    assert files.snapshot() == before
    assert "edited since" in files.refusal("--undo")
    assert len(files.sync()["changes"]) == 2


def test_undoing_a_first_run_removes_what_it_made(tmp_path):
    files = Files(tmp_path, a_vcf=CARDS, b_csv=None)
    before = files.snapshot()
    files.sync("--force")
    files.sync("--undo")
    assert files.snapshot() == before
    assert "no run" in files.refusal("--undo")


def test_undo_refuses_to_lose_a_later_edit(tmp_path):
    files = both_added(tmp_path)
    files.sync()
    files.replace("b.vcf", "TEL:900", "TEL:1")
    assert "b.vcf has been edited" in files.refusal("--undo")


def test_the_log_lists_the_last_ten_runs_and_older_backups_go(tmp_path):
    files = synced(tmp_path, "a.vcf", CARDS, "b.vcf")
    for number in range(11):
        files["a.vcf"] += card(f"N{number} M", f"UID:{number}")
        files.sync()
    runs = files.sync("--log")["runs"]
    assert [(run["number"], run["changes"]) for run in runs] == [
        (str(n), "1") for n in range(3, 13)
    ]
    assert len(list(tmp_path.glob("state/focal/*.backups/*-b.vcf"))) == 10


class Crash:
    """Three files that each have an addition, and can be put back as they are."""

    def __init__(self, place):
        self.live, self.saved = place / "live", place / "saved"
        self.live.mkdir()
        self.files = Files(self.live, a_vcf=CARDS, b_vcf=CARDS, c_vcf=CARDS)
        self.files.sync()
        for name in self.files.names:
            self.files[name] += card(f"Only {name}", f"UID:{name}")

    def restore(self):
        shutil.rmtree(self.live)
        shutil.copytree(self.saved, self.live)

    def stops(self, fault, *options):
        shutil.copytree(self.live, self.saved)
        arguments = ["sync", *(self.live / name for name in self.files.names), *options]
        return interrupted_runs(fault, arguments, self.restore, self.files.environment)

    def uids(self):
        return [sorted(re.findall("UID:(.*)\r", self.files[name])) for name in self.files.names]


@pytest.mark.parametrize("edited", ["", "a", "c", "ac"])
@pytest.mark.parametrize("fault", ["kill", "full"])
def test_a_sync_that_is_stopped_at_any_write_loses_nothing(tmp_path, fault, edited):
    crash = Crash(tmp_path)
    expected = sorted([*"XYZ", *crash.files.names, *(f"late-{side}" for side in edited)])
    stops = 0
    for stops, _ in enumerate(crash.stops(fault), 1):
        for side in edited:
            crash.files[f"{side}.vcf"] += card(f"Late {side}", f"UID:late-{side}")
        crash.files.sync()
        assert crash.uids() == [expected] * 3
        assert not list(crash.live.glob(".focal*"))
    assert stops > 25


@pytest.mark.parametrize("then", ["undo", "sync"])
@pytest.mark.parametrize("fault", ["kill", "full"])
def test_an_undo_that_is_stopped_at_any_write_loses_nothing(tmp_path, fault, then):
    crash = Crash(tmp_path)
    before = crash.files.snapshot()
    crash.files.sync()
    merged = crash.uids()
    stops = 0
    for stops, _ in enumerate(crash.stops(fault, "--undo"), 1):
        crash.files.sync(*["--undo"] * (then == "undo"))
        kept = {name: data for name, data in crash.files.snapshot().items() if name[0] != "."}
        assert kept == before if then == "undo" else crash.uids() == merged
    assert stops > 25


VERSION_1 = Path(__file__).parent / "version_1"


@pytest.mark.parametrize(
    "kind, other, deleted, old, new, hidden",
    [
        ("vcf", "b.csv", "Yuri", "Weaver", "Dyer", "X-SECRET"),
        ("ics", "b.csv", "E2", "Standup", "Daily", "RRULE"),
        ("html", "Bookmarks", None, "News", "Headlines", "ICON"),
    ],
)
def test_an_archive_that_the_last_release_wrote_is_migrated(
    tmp_path, kind, other, deleted, old, new, hidden
):
    """Each was left with one open conflict, between `ours` and `theirs`."""
    shutil.copytree(VERSION_1 / kind, tmp_path, dirs_exist_ok=True)
    files = Files(tmp_path, **{f"a.{kind}": None, other: None})
    ours = files[f"a.{kind}"]
    files.replace(other, old, new)
    if deleted:
        files.drop_lines(other, deleted)
    before = files.snapshot()
    report = files.sync("--archive", "archive", status=1)
    (conflict,) = report["conflicts"]
    assert (conflict["a"], conflict["b"]) == ("ours", "theirs")
    assert sorted(change["kind"] for change in report["changes"]) == ["changed"] + [
        "removed"
    ] * bool(deleted)
    assert new in files[f"a.{kind}"] and files[f"a.{kind}"].count(hidden) == ours.count(hidden) == 1
    assert files["archive"].startswith('{version = "2"')
    files.sync("--archive", "archive", "--undo")
    assert files.snapshot() == before


def test_a_commit_that_the_last_release_left_half_done_is_finished(tmp_path):
    """It had replaced a.tree, and was killed before it replaced b.tree."""

    def key(text):
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    files = Files(tmp_path, a_tree='{x = "1", y = "2"}', b_tree='{y = "2"}')
    a, b = (key(str(tmp_path.resolve() / name)) for name in files.names)
    (tmp_path / "archive.backups").mkdir()
    files["archive.backups/a"], files["archive.backups/b"] = '{x = "1"}', files["b.tree"]
    files[f".focal-{key(''.join(sorted([a, b])))}-{b[:8]}.tmp"] = files["a.tree"]
    files["archive"] = '{version = "1", lens = "id", view = {}}'
    staged = f'staged = {{"{a}" = "a", "{b}" = "b"}}'
    files["archive.pending"] = f'{{version = "1", lens = "id", {staged}, view = {files["a.tree"]}}}'
    files["a.tree"] = '{x = "1", y = "3"}'
    files.sync("--archive", "archive")
    assert files["b.tree"] == files["a.tree"] == '{x = "1", y = "3"}'
