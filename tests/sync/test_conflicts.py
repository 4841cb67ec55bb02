"""Reporting and settling conflicts, among two files or more."""

import os
import pty
import subprocess

import pytest
from command import FOCAL, get
from synced_files import CARDS, LINKS, Files, card, folder, link, marks, synced


def three_conflicts(place):
    files = synced(place, "a.vcf", CARDS, "b.vcf")
    files.replace("a.vcf", "TEL:90", "TEL:1")
    files.replace("b.vcf", "TEL:90", "TEL:2")
    return files


def phones(files, name):
    return [each["phones"][0]["number"] for each in get("addresses.fcl", files.place / name)]


def test_reports_are_in_the_users_words(tmp_path):
    files = synced(tmp_path, "a.vcf", CARDS, "b.vcf")
    files.replace("a.vcf", "TEL:900", "TEL:1\r\nTEL;TYPE=CELL:7")
    files.replace("b.vcf", "TEL:900", "TEL:2")
    assert files.run("--dry-run").stdout.decode().splitlines()[:-1] == [
        'b.vcf: phone added to Xena Young: "7" (cell)',
        "conflict 1: phone of Xena Young",
        '  before: "900"',
        '  a, a.vcf: "1"',
        '  b, b.vcf: "2"',
    ]


def test_each_conflict_is_chosen_by_a_number_that_stays(tmp_path):
    files = three_conflicts(tmp_path)
    assert [each["number"] for each in files.sync(status=1)["conflicts"]] == ["1", "2", "3"]
    left = files.sync("--choose", "1=b", status=1)["conflicts"]
    assert [each["number"] for each in left] == ["2", "3"]
    files.names.reverse()
    files.sync("--choose", "3=a", "--choose=2=b")
    assert phones(files, "a.vcf") == phones(files, "b.vcf") == ["20", "11", "22"]


def test_a_choice_is_refused_once_the_values_have_changed(tmp_path):
    files = three_conflicts(tmp_path)
    files.sync(status=1)
    files.replace("a.vcf", "TEL:10", "TEL:55")
    assert "no conflict 1" in files.refusal("--choose", "1=b", "--choose", "2=b")


@pytest.mark.parametrize("choice", ["1", "1=c", "0=a", "x=a", "1=same", "9=a", "1=ab"])
def test_a_bad_choice_changes_nothing(tmp_path, choice):
    assert three_conflicts(tmp_path).refusal("--choose", choice)


def test_interactive_asks_about_each_on_a_terminal(tmp_path):
    files = three_conflicts(tmp_path)
    assert "terminal" in files.refusal("--interactive")
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"q\nb\n\na\n")
    command = [FOCAL, "sync", *files.names, "--interactive"]
    result = subprocess.run(
        command, stdin=terminal, cwd=tmp_path, env=files.environment, capture_output=True
    )
    os.close(keyboard)
    os.close(terminal)
    assert result.returncode == 1 and b"conflict 3: phone of Zoe Abel" in result.stderr
    assert (phones(files, "a.vcf"), phones(files, "b.vcf")) == (
        ["20", "11", "12"],
        ["20", "21", "12"],
    )


@pytest.mark.parametrize("winner, expected", [("a", "1"), ("b", "900"), ("c", "3")])
def test_any_of_three_files_can_win(tmp_path, winner, expected):
    files = Files(tmp_path, a_vcf=CARDS, b_csv=None, c_vcf=CARDS)
    files.convert("a.vcf", "b.csv").sync()
    files.replace("a.vcf", "TEL:900", "TEL:1")
    files.replace("c.vcf", "TEL:900", "TEL:3")
    files.replace("b.csv", "902", "8")
    assert len(files.sync(status=1)["conflicts"]) == 1
    assert [phones(files, name)[::2] for name in files.names] == [
        ["1", "8"],
        ["900", "8"],
        ["3", "8"],
    ]
    files.sync("--choose", f"1={winner}")
    assert [phones(files, name)[0] for name in files.names] == [expected] * 3


@pytest.mark.parametrize("winner, expected", [("b", "2"), ("c", "3")])
def test_three_documents(tmp_path, winner, expected):
    text = '{"x": 0, "y": 0, "z": 0}'
    files = Files(tmp_path, a_json=text, b_json=text, c_json=text)
    files.sync()
    files["b.json"], files["c.json"] = '{"x": 2, "y": 1, "z": 0}', '{"x": 3, "y": 0, "z": 1}'
    assert len(files.sync(status=1)["conflicts"]) == 1
    files.sync("--choose", f"1={winner}")
    assert {files[name] for name in files.names} == {f'{{"x": {expected}, "y": 1, "z": 1}}'}


@pytest.mark.parametrize("winner", "ab")
def test_a_deleted_folder_that_gained_a_link_is_one_conflict(tmp_path, winner):
    old, new = link("Old", "https://old.example/"), link("New", "https://new.example/")
    files = synced(tmp_path, "a.html", marks(folder("F", folder("G", old)), LINKS), "b.html")
    files["a.html"], files["b.html"] = marks(LINKS), marks(
        folder("F", folder("G", old, new)), LINKS
    )
    expected = get("bookmarks.fcl", tmp_path / f"{winner}.html")
    for _ in range(2):
        (conflict,) = files.sync(status=1)["conflicts"]
        assert conflict["place"] == 'folder "F"' and 'link "New"' in conflict["text"]
    files.sync("--choose", f"1={winner}")
    assert [get("bookmarks.fcl", tmp_path / name) for name in files.names] == [expected] * 2


def test_two_orders_are_a_conflict(tmp_path):
    one, *rest = LINKS.splitlines(True)
    files = synced(tmp_path, "a.html", marks(LINKS), "b.html")
    files["a.html"], files["b.html"] = marks(*rest, one), marks(*rest[:2], one, rest[2])
    assert "order" in files.sync(status=1)["conflicts"][0]["place"]
    files.sync("--prefer", "a")
    assert files["b.html"] == marks(*rest, one)


def test_a_new_spelling_is_no_conflict_with_an_edit_or_a_deletion(tmp_path):
    files = synced(tmp_path, "a.vcf", CARDS + card("Bo Ray", "UID:b", "TEL:903"), "b.vcf")
    files.replace("a.vcf", "TEL:90", "TEL:9-0")
    files["b.vcf"] = CARDS.replace("TEL:900", "TEL:1")
    files.sync()
    assert phones(files, "a.vcf") == phones(files, "b.vcf") == ["1", "9-01", "9-02"]


def test_a_conflict_in_json_has_the_path_that_jq_would_take(tmp_path):
    files = synced(tmp_path, "a.json", '{"hosts": [{"id": "a", "port": 80}]}', "b.json")
    files.replace("a.json", "80", "81")
    files.replace("b.json", "80", "82")
    assert files.sync(status=1)["conflicts"][0]["place"] == ".hosts[0].port"
