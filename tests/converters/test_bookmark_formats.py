"""The bookmark formats other than HTML, and converting among them all."""

import hashlib
import itertools
import json
import plistlib
import re
from datetime import datetime

import pytest
from command import ROOT, get, output, put, refusal, run, samples

MOZILLA = ROOT / "examples" / "bookmarks" / "mozilla.html"
FORMATS = ["netscape", "chromium", "firefox", "safari", "safari-xml", "xbel", "floccus"]
NEW_LINK = {"link": {"name": 'N<e>w & "é" 😀', "url": "https://e.org/?a=1&center=2"}}


def convert(source, target, format):
    return run("convert", source, target, "--to", format, "--force", check=True).stderr.decode()


@pytest.fixture
def made(tmp_path):
    def make(format, source=MOZILLA):
        convert(source, tmp_path / format, format)
        return tmp_path / format

    return make


def links(folder, path=()):
    """(the innermost folder, title, URL) of each link, in order."""
    for item in folder["contents"]:
        if "link" in item:
            yield path, item["link"]["name"], item["link"]["url"]
        else:
            yield from links(item["folder"], (*path, item["folder"]["name"]))


def as_exported(path, tmp_path):
    convert(path, tmp_path / "exported.html", "netscape")
    return (tmp_path / "exported.html").read_text()


def nodes(node):
    yield node
    for child in node.get("children", []):
        yield from nodes(child)


@pytest.mark.parametrize("first, second", itertools.permutations(FORMATS, 2))
def test_every_pair_converts_there_and_back(made, tmp_path, first, second):
    start = made(first)
    convert(start, tmp_path / "there", second)
    convert(tmp_path / "there", tmp_path / "back", first)
    html = as_exported(tmp_path / "back", tmp_path)
    toolbar = re.search(r'PERSONAL_TOOLBAR_FOLDER="true".*?>(.*?)<', html)[1]
    found = links(get("bookmarks.fcl", tmp_path / "exported.html"))
    expected = links(get("bookmarks.fcl", MOZILLA))
    renamed = {("Bookmarks Toolbar",): (toolbar,)}
    assert sorted(found) == sorted((renamed.get(path, path), *rest) for path, *rest in expected)
    holds = {first, second}.issubset
    assert ('ADD_DATE="1700000400"' in html) == holds({"netscape", "chromium", "firefox", "xbel"})
    assert ('TAGS="maps,travel"' in html) == holds({"netscape", "firefox"})
    assert ("<DD>Long texts, for the train\n" in html) == holds({"netscape", "xbel"})
    assert ("<HR>" in html) == holds({"netscape", "firefox", "xbel"})


@pytest.mark.parametrize(
    "path, count", samples("bookmarks/"), ids=lambda p: getattr(p, "name", None)
)
def test_every_sample_reads_comes_back_and_converts(tmp_path, path, count):
    view = get("bookmarks.fcl", path)
    assert len(list(links(view))) == count
    assert put("bookmarks.fcl", view, path) == path.read_bytes()
    for format in FORMATS:
        convert(path, tmp_path / "new", format)
        converted = links(get("bookmarks.fcl", tmp_path / "new"))
        assert sorted(link[1:] for link in converted) == sorted(link[1:] for link in links(view))


def edit(path):
    """Puts a new link and folder first in the first folder, whose items are then reversed."""
    view = get("bookmarks.fcl", path)
    items = next(item for item in view["contents"] if "folder" in item)["folder"]["contents"]
    items[:] = [NEW_LINK, {"folder": {"name": "F", "contents": [NEW_LINK]}}, *items[::-1]]
    path.write_bytes(put("bookmarks.fcl", view, path))
    assert get("bookmarks.fcl", path) == view
    return path.read_bytes()


def test_chromium_gets_unique_identifiers_and_its_checksum(made):
    path = made("chromium")
    before = json.loads(path.read_bytes())
    file = json.loads(edit(path))
    everything = [node for root in file["roots"].values() for node in nodes(root)]
    for key in ("id", "guid"):
        assert len({node[key] for node in everything}) == len(everything)
    assert all(
        re.fullmatch(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", n["guid"]) for n in everything
    )
    assert (
        file["roots"]["bookmark_bar"]["children"][:1:-1]
        == before["roots"]["bookmark_bar"]["children"]
    )
    summed = (
        node["id"].encode()
        + node["name"].encode("utf-16-le")
        + (node["type"] + node.get("url", "")).encode()
        for node in everything
    )
    assert file["checksum"] == hashlib.md5(b"".join(summed)).hexdigest()


def test_firefox_is_ordered_by_index_and_renumbered(made):
    path = made("firefox")
    view = get("bookmarks.fcl", path)
    file = json.loads(path.read_bytes())
    file["children"][0]["children"].reverse()
    path.write_text(json.dumps(file))
    assert get("bookmarks.fcl", path) == view
    view["contents"][0]["folder"]["contents"][0]["link"]["name"] = "M"
    assert put("bookmarks.fcl", view, path).decode() == path.read_text().replace(
        "Map of Z\\u00fcrich", "M"
    )
    everything = list(nodes(json.loads(edit(path))))
    assert len({node["guid"] for node in everything}) == len(everything)
    assert all(re.fullmatch(r"[\w-]{12}", node["guid"]) for node in everything)
    for folder in everything:
        assert [child["index"] for child in folder.get("children", [])] == list(
            range(len(folder.get("children", [])))
        )


@pytest.mark.parametrize("format", ["chromium", "firefox"])
def test_a_link_beside_the_fixed_folders_is_refused(made, format):
    path = made(format)
    view = get("bookmarks.fcl", path)
    view["contents"].append(NEW_LINK)
    assert "top level of this file" in refusal(
        "run", "bookmarks.fcl", "put", "-", path, input=json.dumps(view)
    )


def test_floccus_gets_numbers_and_its_counter_and_plain_xbel_does_not(made):
    text = edit(made("floccus")).decode()
    assert sorted(map(int, re.findall(r' id="(\d+)"', text))) == list(range(1, 12))
    assert "<!--- highestId :11: " in text
    assert b" id=" not in edit(made("xbel"))


def test_a_binary_plist_keeps_every_untouched_value(made):
    path = made("safari")
    file = plistlib.loads(path.read_bytes())
    file["Sync"] = {
        "when": [datetime(2024, 1, 2, 3, 4, 5, 678901), datetime(1, 1, 1), datetime(4001, 1, 1)],
        "numbers": [0.1, 1e-300, -5, 2**63 - 1, True, plistlib.UID(3)],
        "data": [b"", bytes(range(256))],
        "text": ["", " ", "😀<&"],
    }
    path.write_bytes(plistlib.dumps(file, fmt=plistlib.FMT_BINARY))
    view = get("bookmarks.fcl", path)
    assert put("bookmarks.fcl", view, path) == path.read_bytes()
    view["contents"][0]["link"]["name"] = file["Children"][0]["URIDictionary"]["title"] = "é"
    result = put("bookmarks.fcl", view, path)
    assert result.startswith(b"bplist00") and plistlib.loads(result) == file


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-40], lambda data: data[:8] + b"\xa1\x00" + data[10:]]
)
def test_a_broken_binary_plist_is_refused(made, damage):
    path = made("safari")
    path.write_bytes(damage(path.read_bytes()))
    assert "binary property list" in refusal("run", "bookmarks.fcl", "get", path)


@pytest.mark.parametrize(
    "date, expected",
    [
        ("1616337559", True),
        ("1616337559000", True),
        ("1616337559000000", True),
        ("21/Mar/2021:17:39:19 +0300", True),
        ("soon", False),
        ("0", False),
    ],
)
def test_dates_in_any_unit_or_none(tmp_path, date, expected):
    (tmp_path / "b.html").write_text(f'<H1>B</H1><DL><DT><A HREF="u" ADD_DATE="{date}">n</A></DL>')
    xbel = output("convert", tmp_path / "b.html", "-", "--to", "xbel").decode()
    assert re.findall(r'added="(.*?)"', xbel) == ["2021-03-21T14:39:19Z"] * expected


def test_losses_are_counted(tmp_path):
    report = convert(MOZILLA, tmp_path / "new", "xbel")
    counts = {name: int(count) for count, name in re.findall(r"^ +(\d+)  (.*)", report, re.M)}
    assert counts == {"date modified": 2, "tags": 1, "icon": 1, "keyword": 1}
    assert convert(MOZILLA, tmp_path / "new", "netscape") == ""


@pytest.mark.parametrize(
    "name, start",
    [
        ("Bookmarks", b'{\n   "checksum'),
        ("b.json", b'{"guid'),
        ("b.plist", b"bplist"),
        ("b.XBEL", b"<?xml"),
        ("b.html", b"<!DOCTYPE NETSCAPE"),
    ],
)
def test_the_name_tells_the_format_for_convert_and_create(tmp_path, name, start):
    output("convert", MOZILLA, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    view = output("run", "bookmarks.fcl", "get", tmp_path / name)
    (tmp_path / name).unlink()
    output("run", "bookmarks.fcl", "create", "-", "-o", tmp_path / name, input=view)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_convert_refuses_to_replace_or_to_guess(tmp_path):
    (tmp_path / "b.xbel").write_text("mine")
    assert "--force" in refusal("convert", MOZILLA, tmp_path / "b.xbel")
    assert (tmp_path / "b.xbel").read_text() == "mine"
    assert "--to takes netscape, chromium" in refusal("convert", MOZILLA, tmp_path / "b.doc")
    (tmp_path / "other.json").write_text("{}")
    assert "no kind that can be converted" in refusal(
        "convert", tmp_path / "other.json", tmp_path / "n.html"
    )
