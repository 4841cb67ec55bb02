"""focal sync and focal diff."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from command import FOCAL, ROOT, get, output, put, refusal, run
from faults import interrupted_runs
from replicas import Pair, folder, link

ONE, TWO, THREE, FOUR = map(link, ["alder", "basalt", "cinder", "dune"])
RENAMED = link("another title", ONE["link"]["url"])


def synced(place, *contents):
    pair = Pair(place, contents)
    assert not pair.report()["conflicts"]
    return pair


def test_the_first_run_takes_the_union(tmp_path):
    pair = Pair(tmp_path, [ONE, TWO], [TWO, THREE])
    assert not pair.report()["conflicts"]
    assert pair.a.contents() == pair.b.contents() == [ONE, TWO, THREE]


def test_a_move_and_a_rename_both_apply(tmp_path):
    pair = synced(tmp_path, ONE, folder("F", TWO))
    pair.a.hold(folder("F", TWO, ONE))
    pair.b.hold(RENAMED, folder("F", TWO))
    assert not pair.report()["conflicts"]
    assert pair.a.contents() == pair.b.contents() == [folder("F", TWO, RENAMED)]


def test_moves_that_would_make_a_cycle_conflict(tmp_path):
    pair = synced(tmp_path, folder("F", ONE), folder("G", TWO))
    ours, theirs = folder("F", ONE, folder("G", TWO)), folder("G", TWO, folder("F", ONE))
    pair.a.hold(ours)
    pair.b.hold(theirs)
    assert pair.report()["conflicts"]
    assert (pair.a.contents(), pair.b.contents()) == ([ours], [theirs])


def test_a_conflict_is_reported_until_it_is_settled_and_the_rest_merges(tmp_path):
    pair = synced(tmp_path, ONE, TWO)
    pair.a.hold(TWO, THREE)
    pair.b.hold(RENAMED, TWO)
    for _ in range(2):
        assert len(pair.report()["conflicts"]) == 1
        assert (pair.a.contents(), pair.b.contents()) == ([TWO, THREE], [RENAMED, TWO, THREE])
    assert not pair.report("--prefer", "b")["conflicts"]
    assert pair.a.contents() == [RENAMED, TWO, THREE]


def test_a_dry_run_writes_nothing_and_a_real_one_keeps_a_backup(tmp_path):
    pair = synced(tmp_path, ONE)
    pair.a.hold(ONE, TWO)
    before = pair.bytes()
    assert b'link "basalt"' in pair.sync("--dry-run").stdout
    assert pair.bytes() == before
    assert Path(pair.report()["backup_b"]).read_bytes() == before[1] != pair.bytes()[1]


DAMAGE = {
    "missing": lambda replica: replica.path.unlink(),
    "empty": lambda replica: replica.path.write_bytes(b""),
    "cut off": lambda replica: replica.path.write_bytes(replica.path.read_bytes()[:-150]),
    "shrunk": lambda replica: replica.hold(link("link0")),
}


@pytest.mark.parametrize("side", "ab")
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_replica_stops_the_run(damage, side, tmp_path):
    pair = synced(tmp_path, *[link(f"link{n}") for n in range(30)])
    damaged, whole = (pair.a, pair.b) if side == "a" else (pair.b, pair.a)
    before = whole.path.read_bytes()
    DAMAGE[damage](damaged)
    result = pair.sync()
    assert result.returncode == 2 and damaged.path.name.encode() in result.stderr
    assert whole.path.read_bytes() == before


def test_force_carries_a_large_deletion(tmp_path):
    pair = synced(tmp_path, *[link(f"link{n}") for n in range(30)])
    pair.a.hold(link("link0"))
    pair.report("--force")
    assert pair.b.contents() == [link("link0")]


def test_runs_at_once_do_not_interleave(tmp_path):
    pair = synced(tmp_path, ONE)
    pair.a.hold(ONE, TWO)
    pair.b.hold(THREE, ONE)
    command = [FOCAL, *pair.arguments, "--json"]
    runs = [subprocess.Popen(command, env=pair.environment, stdout=subprocess.PIPE) for _ in "abcd"]
    reports = [json.loads(process.communicate()[0] or "{}") for process in runs]
    assert sum(len(report.get("changes", [])) for report in reports) == 2
    assert pair.a.contents() == pair.b.contents() == [THREE, ONE, TWO]


@pytest.mark.parametrize("edits_between", [False, True])
@pytest.mark.parametrize("fault", ["kill", "full"])
def test_a_run_stopped_at_any_step_is_finished_by_the_next(fault, edits_between, tmp_path):
    live, saved = tmp_path / "live", tmp_path / "saved"
    live.mkdir()
    pair = synced(live, ONE, TWO, folder("F"))
    pair.a.hold(RENAMED, folder("F"), THREE)
    pair.b.hold(ONE, TWO, folder("F", FOUR))
    shutil.copytree(live, saved)

    def restore():
        shutil.rmtree(live)
        shutil.copytree(saved, live)

    stops = 0
    for _ in interrupted_runs(fault, pair.arguments, restore, pair.environment):
        stops += 1
        expected = [RENAMED, folder("F", FOUR), THREE]
        if edits_between:
            pair.a.hold(*pair.a.contents()[:-1])
            expected.pop()
        assert not pair.report()["conflicts"]
        assert pair.a.contents() == pair.b.contents() == expected
    assert stops >= 9


def sync_files(place, *arguments):
    return run("sync", *arguments, env={"XDG_STATE_HOME": str(place / "state")})


def edit_view(program, path, edit):
    view = get(program, path)
    edit(view)
    path.write_bytes(put(program, view, path))


@pytest.mark.parametrize("layout", ["google", "outlook", "thunderbird"])
def test_vcard_against_csv(layout, tmp_path):
    cards, table = tmp_path / "a.vcf", tmp_path / "b.csv"
    shutil.copy(ROOT / "examples/addresses/friends.vcf", cards)
    output("convert", cards, table, "--to", layout)
    originals = cards.read_bytes(), table.read_bytes()
    assert sync_files(tmp_path, cards, table).returncode == 0
    assert (cards.read_bytes(), table.read_bytes()) == originals
    count = len(get("addresses.fcl", cards))
    edit_view("addresses.fcl", table, lambda view: view[0].update(note="From, the table"))
    edit_view("addresses.fcl", cards, lambda view: view[0].update(given="Renamed"))
    assert sync_files(tmp_path, cards, table).returncode == 0
    for view in (get("addresses.fcl", cards), get("addresses.fcl", table)):
        assert (view[0]["note"], view[0]["given"]) == ("From, the table", "Renamed")
        assert len(view) == count
    assert sync_files(tmp_path, cards, table).stdout == b"The two are in step.\n"


@pytest.mark.parametrize("order", [1, -1])
def test_a_first_run_doubles_nothing_that_a_format_holds_in_part(order, tmp_path):
    cards, table = tmp_path / "a.vcf", tmp_path / "b.csv"
    shutil.copy(ROOT / "examples/addresses/friends.vcf", cards)
    output("convert", cards, table, "--to", "outlook")
    expected = get("addresses.fcl", cards)
    expected[1]["note"] = "Only in the table"
    edit_view("addresses.fcl", table, lambda view: view[1].update(note=expected[1]["note"]))
    assert sync_files(tmp_path, *[cards, table][::order]).returncode == 0
    assert get("addresses.fcl", cards) == expected


def test_icalendar_against_csv(tmp_path):
    calendar, table = tmp_path / "a.ics", tmp_path / "b.csv"
    shutil.copy(ROOT / "examples/calendars/club.ics", calendar)
    original = calendar.read_bytes()
    output("convert", calendar, table)
    assert sync_files(tmp_path, calendar, table).returncode == 0
    assert calendar.read_bytes() == original
    title = get("calendars.fcl", table)["events"][0]["summary"]
    edit_view("calendars.fcl", table, lambda view: view["events"][0].update(summary=title + "!"))
    assert sync_files(tmp_path, calendar, table).returncode == 0
    lines = calendar.read_bytes().splitlines(True)
    for raised in (b"SEQUENCE:1\r\n", b"LAST-MODIFIED:20270115T080000Z\r\n"):
        lines.remove(raised)
    assert b"".join(lines) == original.replace(title.encode(), f"{title}!".encode(), 1)


def test_a_merge_that_would_leave_the_schema_is_a_conflict(tmp_path):
    program, a, b = tmp_path / "p.fcl", tmp_path / "a.tree", tmp_path / "b.tree"
    program.write_text("let main : Any <<-> ({x = Value} | {y = Value} | {}) = id")
    a.write_text("{}")
    b.write_text("{}")
    assert sync_files(tmp_path, program, a, b).returncode == 0
    a.write_text('{x = "1"}')
    b.write_text('{y = "2"}')
    assert sync_files(tmp_path, program, a, b).returncode == 1
    assert (a.read_text(), b.read_text()) == ('{x = "1"}', '{y = "2"}')


def test_diff_across_formats(tmp_path):
    pair = Pair(tmp_path, [ONE, TWO, THREE, folder("F")], [RENAMED, folder("F", THREE), FOUR])
    result = run("diff", pair.a.path, pair.b.path, "--json")
    kinds = sorted(change["kind"] for change in json.loads(result.stdout)["changes"])
    assert (result.returncode, kinds) == (1, ["added", "changed", "moved", "removed"])
    assert output("diff", pair.a.path, pair.a.path) == b""


def test_the_example_synchronizer(tmp_path):
    a, b = tmp_path / "a.tree", tmp_path / "b.tree"
    program = tmp_path / "p.fcl"
    program.write_text('let main = prune "own" {}')
    example = Path(FOCAL).parent / "synchronizer"
    command = [example, program, tmp_path / "archive", a, b]
    a.write_text('{own = "a", x = "1", title = "A"}')
    b.write_text('{own = "b", y = "2", title = "B"}')
    subprocess.run(command, input=b"b\n", check=True, capture_output=True)
    assert get("id", a) == {"own": "a", "x": "1", "y": "2", "title": "B"}
    b.write_text('{own = "b", y = "2", title = "B"}')
    subprocess.run(command, input=b"", check=True)
    assert get("id", a) == {"own": "a", "y": "2", "title": "B"}


ARCHIVE_1 = '{version = "1", lens = "id", staged = {}, view = {kept = "1", dropped = "2"}}'


def test_an_archive_of_version_1_opens_and_a_later_one_is_refused(tmp_path):
    archive, a, b = tmp_path / "archive", tmp_path / "a.tree", tmp_path / "b.tree"
    a.write_text('{kept = "1"}')
    b.write_text('{kept = "1", dropped = "2"}')
    for version in "23":
        archive.write_text(ARCHIVE_1.replace('version = "1"', f'version = "{version}"'))
        assert f'has version "{version}"' in refusal("sync", a, b, "--archive", archive)
    archive.write_text(ARCHIVE_1)
    output("sync", a, b, "--archive", archive)
    assert b.read_text() == '{kept = "1"}'


def test_a_folder_with_a_slightly_new_name_and_new_contents_is_the_same_folder(tmp_path):
    pair = synced(tmp_path, folder("Recipes to try", ONE), TWO)
    pair.a.hold(TWO, folder("Recipes to try!", THREE))
    pair.b.hold(folder("Recipes to try", ONE, FOUR), TWO)
    assert not pair.report()["conflicts"]
    assert pair.b.contents() == [TWO, folder("Recipes to try!", THREE, FOUR)]


@pytest.mark.parametrize("name", ["new.vcf", "new.csv", "new.xml"])
def test_a_missing_address_book_is_filled_and_adds_nothing(tmp_path, name):
    sample = ROOT / "examples/addresses/friends.vcf"
    cards = shutil.copy(sample, tmp_path / "a.vcf")
    output("sync", cards, tmp_path / name, "--force", "--archive", tmp_path / "archive")
    assert cards.read_bytes() == sample.read_bytes()
    assert len(get("addresses.fcl", tmp_path / name)) == len(get("addresses.fcl", sample))
