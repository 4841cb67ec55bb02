"""What focal merge settles by structure, and what it leaves as a conflict."""

import json
import plistlib

import pytest
from command import SHARED, run


def merge(place, name, versions, *options):
    for file, text in zip(("base", "ours", "theirs"), versions):
        (place / file).write_bytes(text if isinstance(text, bytes) else text.encode())
    result = run("merge", "base", "ours", "theirs", "--name", name, "-o", "-", *options, cwd=place)
    return result.returncode, result.stdout, result.stderr.decode()


def filled(frame, *fillings):
    return [frame.replace("@", filling) for filling in fillings]


def in_root(*insides):
    return "f.xml", filled("<r>@</r>", *insides)


def in_array(*insides):
    return "f.json", filled('{"list": [@]}', *insides)


def in_object(*insides):
    return "f.json", filled("{@}", *insides)


A, B, C = (f'<s name="{name}">{name}</s>' for name in "abc")
HOST = '<h id="{}" host="alpha" user="ada" port="{}"/>'.format
PACKAGE = '<p id="{}" version="{}" target="net45" source="main"/>'.format
APART = "\n<m/>\n<n/>\n<o/>\n"

# The base, ours, theirs and the result.
MERGED = {
    "sorted stays sorted": in_root(A, A + C, A + B, A + B + C),
    "one addition twice": in_root(A, A + B, A + B + C, A + B + C),
    "a comment stays with its part": in_root(
        C, f"\n<!--c-->{C}", f"\n{A}{C}", f"\n{A}\n<!--c-->{C}"
    ),
    "a renamed id": in_root(HOST("a", 1), HOST("b", 1), HOST("a", 2), HOST("b", 2)),
    "a renamed tag": in_root(
        *(f'<{tag} a="1" b="2">{text}</{tag}>' for tag, text in ["xp", "yp", "xq", "yq"])
    ),
    "an emptied element gains a child": in_root(
        f"<g>{A}</g>", "<g/>", f"<g>{A}{B}</g>", f"<g>{B}</g>"
    ),
    "attributes keep their places": in_root(
        '<e m="1"/>', '<e m="1" z="1"/>', '<e a="1" m="1"/>', '<e a="1" m="1" z="1"/>'
    ),
    "a move and an edit": in_root(A + B, B + A, A.replace(">a", ">x") + B, B + '<s name="a">x</s>'),
    "lines of a comment": in_root(
        *(f"<!--{p}\n.\n{q}--><e {e}/>" for p, q, e in ["ab ", "Ab ", "aB ", "AB "])
    ),
    "the ends of a sequence": in_array(
        '"m", "b"', '"x", "m", "b"', '"m", "b", "x"', '"x", "m", "b", "x"'
    ),
    "a sorted array": in_array("80", "80, 8080", "80, 443", "80, 443, 8080"),
    "the first member goes": in_object('"a":1,"b":2', '"b":2', '"a":1,"b":3', '"b":3'),
    "the first members": in_object("", '"a": 1', '"b": 2', '"a": 1, "b": 2'),
    "a renamed key": in_object(
        *(f'"{key}": {{"a": 1, "b": {b}, "c": 3}}' for key, b in ["x2", "y2", "x5", "y5"])
    ),
    "cells of a row": ("f.csv", filled("id,a,b\n@\n2,x,y\n", "1,p,q", "1,P,q", "1,p,Q", "1,P,Q")),
    "a new column": ("f.csv", ["id,a\n1,p\n", "id,a,b\n1,p,q\n", "id,a\n1,P\n", "id,a,b\n1,P,q\n"]),
    "line ends and a mark": (
        "f.xml",
        [
            f"\ufeff<r>\n{A}\n</r>\n",
            f"<r>\r\n{A}\r\n</r>\r\n",
            f"\ufeff<r>\n{A}\n{B}\n</r>\n",
            f"<r>\r\n{A}\r\n{B}\r\n</r>\r\n",
        ],
    ),
    "what cannot be read": (
        "f.json",
        filled("@", "//\n1\n.\n2", "//\n3\n.\n2", "//\n1\n.\n4", "//\n3\n.\n4"),
    ),
}

# The base, ours and theirs, and the path that the message gives.
CONFLICTS = {
    "two values for a key": (*in_root(A, A + B, A + B.replace(">b", ">x")), '/r/s[@name="b"]'),
    "the same, far apart": (
        *in_root(APART, "\n" + B + APART, APART + B.replace(">b", ">x") + "\n"),
        '/r/s[@name="b"]',
    ),
    "two of a single child": (*in_root(APART, f"\n<v>1</v>{APART}", f"{APART}<v>2</v>\n"), "/r/v"),
    "another package": (*in_root(PACKAGE("a", 1), PACKAGE("b", 1), PACKAGE("a", 2)), '[@id="a"]'),
    "two replacements": (*in_root(A, B, C), "/r/s"),
    "two renamings": (*in_object(*(f'"{k}": {{"a": 1, "b": 2}}' for k in "xyz")), ".y"),
    "a move and a removal": (
        *in_root(f"<g>{A}</g><h/>", f"<g/><h>{A}</h>", "<g></g><h/>"),
        "/r/h/s",
    ),
    "two moves": (
        *in_root(f"{A}<g/><h/>", f"<g>{A}</g><h/>", f"<g/><h>{A}</h>"),
        "would be there twice",
    ),
    "two runs of arguments": (*in_array('"x"', '"x", "-p", "8"', '"x", "-r", "8"'), ".list"),
    "a colour": (*in_array("0, 0, 255", "255, 0, 0", "0, 128, 255"), ".list"),
    "options that happen to be sorted": (
        *in_array('"-a"', '"-a", "-o", "x"', '"-a", "-l", "x"'),
        ".list",
    ),
    "an edit and a removal in a set": (*in_array('"a", "b"', '"a", "bb"', '"a"'), ".list"),
    "rows that are counted anew": (
        "f.csv",
        filled("id,task,done\n@", "1,a,\n2,b,\n3,c,\n", "1,b,\n2,c,\n", "1,a,\n2,b,yes\n3,c,\n"),
        'row[id="2"]',
    ),
    "a prefix that goes": (
        "f.xml",
        ['<r xmlns:t="u"></r>', "<r></r>", '<r xmlns:t="u"><t:y/></r>'],
        "not declared",
    ),
    "an end and a duration": (
        "f.ics",
        filled(
            "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:1\n@END:VEVENT\nEND:VCALENDAR\n",
            "",
            "DTEND:20250101\n",
            "DURATION:P1D\n",
        ),
        "duration",
    ),
    "a renaming and a removal": (*in_object('"a": 1, "b": 2', '"a": 1, "c": 2', '"a": 1'), ".c"),
    "two texts": (*in_root("", "one", "two"), "/r"),
    "a plist's pair": (
        "f.plist",
        filled("<dict><key>K</key>@</dict>", *(f"<{t}>{n}</{t}>" for t, n in ["s1", "i1", "s2"])),
        'key[.="K"]',
    ),
    "a row without the new column": (
        "f.csv",
        ["id,a\n1,p\n", "id,b,a\n1,q,p\n", "id,a\n1,p\n2,r\n"],
        "changed the columns",
    ),
    "two new files": ("f.json", ["", '{"a": 1}\n', '{"b": 1}\n'], "a file of its own"),
}


@pytest.mark.parametrize("case", MERGED)
def test_merged(case, tmp_path):
    name, (base, ours, theirs, result) = MERGED[case]
    assert merge(tmp_path, name, [base, ours, theirs])[:2] == (0, result.encode())
    assert merge(tmp_path, name, [base, theirs, ours])[0] == 0


@pytest.mark.parametrize("case", CONFLICTS)
def test_conflict(case, tmp_path):
    name, (base, ours, theirs), place = CONFLICTS[case]
    status, text, said = merge(tmp_path, name, [base, ours, theirs])
    assert status == 1 and b"<<<<<<< ours" in text and place in said
    assert merge(tmp_path, name, [base, theirs, ours])[0] == 1


def test_equal_elements_in_different_runs_both_stay(tmp_path):
    run_of = "<a>{}</a><a>80</a>".format
    name, versions = in_root("<a>x</a>", *(f"<a>x</a>{run_of(flag)}" for flag in ("-p", "-r")))
    assert (
        merge(tmp_path, name, versions)[1].decode()
        == f"<r><a>x</a>{run_of('-p')}{run_of('-r')}</r>"
    )


def test_sets_on_request(tmp_path):
    name, versions = in_array('"m", "b"', '"m", "b", "x"', '"m", "b", "y", "x"')
    status, text, _ = merge(tmp_path, name, versions, "--sets")
    assert (status, sorted(json.loads(text)["list"])) == (0, list("bmxy"))


def test_a_preferred_side_wins_only_the_conflicts(tmp_path):
    name, versions = in_object('"a":1,"b":1', '"a":2,"b":2', '"a":3,"b":1')
    assert merge(tmp_path, name, versions, "--prefer", "theirs")[:2] == (0, b'{"a":3,"b":2}')


def test_markers_take_their_size_labels_and_style(tmp_path):
    versions = filled('{\n"a": @\n}\n', *"123")
    labels = "--base-label", "%S", "--ours-label", "HEAD", "--theirs-label", "topic"
    options = "--marker-size", "3", "--conflict-style", "zdiff3", *labels
    assert merge(tmp_path, "f.json", versions, *options) == (
        1,
        b'{\n<<< HEAD\n"a": 2\n||| base\n"a": 1\n===\n"a": 3\n>>> topic\n}\n',
        "f.json:3: conflict at .a: HEAD has 2, and topic has 3; it was 1\n",
    )


def test_files_that_git_takes_for_binary(tmp_path):
    values = [{"a": a, "b": b} for a, b in [(1, 1), (2, 1), (1, 2)]]
    versions = [plistlib.dumps(one, fmt=plistlib.FMT_BINARY) for one in values]
    status, data, _ = merge(tmp_path, "f.plist", versions)
    assert (status, plistlib.loads(data), data[:6]) == (0, {"a": 2, "b": 2}, b"bplist")
    versions = ['<r a="{a}" b="{b}"/>'.format(**one).encode("utf-16") for one in values]
    assert merge(tmp_path, "f.xml", versions)[:2] == (0, '<r a="2" b="2"/>'.encode("utf-16"))


def test_no_id_of_a_chromium_file_is_repeated(tmp_path):
    def book(*names):
        links = [
            {"guid": name, "id": str(4 + n), "name": name, "type": "url", "url": f"http://{name}/"}
            for n, name in enumerate(names)
        ]
        roots = {
            key: {"children": links * (n == 1), "id": str(n), "name": key, "type": "folder"}
            for n, key in enumerate(["bookmark_bar", "other", "synced"], 1)
        }
        return json.dumps({"checksum": "".join(names), "roots": roots, "version": 1}, indent=3)

    status, text, _ = merge(tmp_path, "Bookmarks", [book("a"), book("a", "b"), book("a", "c")])
    merged = json.loads(text)
    links = {link["name"]: link["id"] for link in merged["roots"]["bookmark_bar"]["children"]}
    assert (status, links, len(merged["checksum"])) == (0, {"a": "4", "b": "5", "c": "6"}, 32)


def test_the_shared_cases(tmp_path):
    table = SHARED / "cases/merge/CASES.tsv"
    if not table.exists():
        pytest.skip("the shared cases are not here")
    for row in table.read_text().splitlines()[1:]:
        folder, name = table.parent / row.split("\t")[0], row.split("\t")[1]
        versions = [(folder / file).read_bytes() for file in ("base", "ours", "theirs")]
        status, text, _ = merge(tmp_path, name, versions)
        if (folder / "expected").exists():
            assert (status, text) == (0, (folder / "expected").read_bytes()), folder.name
        else:
            assert (status, text.count(b"<<<<<<<")) == (1, 1), folder.name
