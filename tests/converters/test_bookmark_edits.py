"""Edits through bookmarks.fcl: what is hidden follows its link or folder."""

import json
import random
import re

import pytest
from command import NOW, ROOT, get, output, put, refusal, run

EXAMPLES = ROOT / "examples" / "bookmarks"
MOZILLA = EXAMPLES / "mozilla.html"


def link(name, url):
    return {"link": {"name": name, "url": url}}


def folder(name, *items):
    return {"folder": {"name": name, "contents": list(items)}}


def body(item):
    return item.get("link") or item["folder"]


def walk(items):
    for item in items:
        yield item
        yield from walk(body(item).get("contents", []))


class Export:
    """A Firefox export in which each item has its own date and note, and a view to edit."""

    def __init__(self, path, items):
        self.path = path
        self.items = items
        self.originals = list(walk(items))
        self.dates = {id(item): str(n) for n, item in enumerate(self.originals)}
        path.write_text("<H1>Menu</H1>\n<DL><p>\n" + "".join(self.lines(items)) + "</DL>\n")

    def lines(self, items):
        for item in items:
            date, fields = self.dates[id(item)], body(item)
            if "link" in item:
                yield f'<DT><A HREF="{fields["url"]}" ADD_DATE="{date}">{fields["name"]}</A>\n'
                yield f"<DD>note {date}\n"
            else:
                yield f'<DT><H3 ADD_DATE="{date}">{fields["name"]}</H3>\n<DD>note {date}\n<DL><p>\n'
                yield from self.lines(fields["contents"])
                yield "</DL><p>\n"

    def check(self):
        """Puts the edited items: each old one has its own date and note, and no new one has."""
        result = put("bookmarks.fcl", {"name": "Menu", "contents": self.items}, self.path).decode()
        found = re.findall(r'ADD_DATE="(\d+)".*\n\s*(?:<DD>note (\d+))?', result)
        dates = [self.dates.get(id(item)) for item in walk(self.items)]
        assert found == [(date or NOW, date or "") for date in dates]


def rename(item):
    body(item)["name"] += " (renamed)"
    return item


EDITS = {
    "reverse a folder": lambda top, a, b: a.reverse(),
    "delete the first link": lambda top, a, b: a.pop(0),
    "insert at the front": lambda top, a, b: a.insert(0, link("New", "new")),
    "rename a link": lambda top, a, b: rename(a[1]),
    "rename the first link": lambda top, a, b: rename(a[0]),
    "change a URL": lambda top, a, b: a[1]["link"].update(url="changed"),
    "move to another folder": lambda top, a, b: b.insert(1, a.pop(1)),
    "move to an earlier folder": lambda top, a, b: a.insert(0, b.pop()),
    "move and rename": lambda top, a, b: b.insert(0, rename(a.pop(1))),
    "rename a folder": lambda top, a, b: rename(top[1]),
    "rename an empty folder": lambda top, a, b: rename(top[3]),
    "rename a folder and edit it": lambda top, a, b: (rename(top[1]), a.pop(0)),
    "move a folder": lambda top, a, b: b.append(top.pop(1)),
    "move and rename a folder": lambda top, a, b: b.insert(0, rename(top.pop(1))),
    "move into a new folder": lambda top, a, b: top.append(folder("New", a.pop(1))),
    "unpack a folder": lambda top, a, b: top.extend(top.pop(1)["folder"]["contents"]),
    "replace a link with a new one": lambda top, a, b: a.__setitem__(1, link("New", "new")),
    "add a namesake of a deleted link": lambda top, a, b: b.append(
        link(body(a.pop(1))["name"], "new")
    ),
    "copy a link": lambda top, a, b: top.insert(0, json.loads(json.dumps(b[0]))),
    "replace a folder with a new one": lambda top, a, b: top.__setitem__(
        1, folder("New", link("N", "n"))
    ),
}


@pytest.mark.parametrize("has_duplicates", [False, True])
@pytest.mark.parametrize("edit", EDITS)
def test_hidden_data_follows_its_record(tmp_path, edit, has_duplicates):
    def links(*names):
        return [link(name, "same" if has_duplicates else f"u{name}") for name in names]

    top = [
        *links("Top"),
        folder("A", *links("a1", "a2", "a3")),
        folder("B", *links("b1", "b2")),
        folder("Empty"),
    ]
    export = Export(tmp_path / "b.html", top)
    EDITS[edit](top, top[1]["folder"]["contents"], top[2]["folder"]["contents"])
    export.check()


@pytest.mark.parametrize("edited", range(4))
def test_identical_twins_are_told_apart_by_their_places(tmp_path, edited):
    top = [folder("A", link("x", "u"), link("x", "u")), folder("B", link("x", "u"), link("x", "u"))]
    export = Export(tmp_path / "b.html", top)
    rename([item for item in walk(top) if "link" in item][edited])
    export.check()


@pytest.mark.parametrize("seed", range(20))
def test_random_moves_renames_and_deletions(tmp_path, seed):
    rng = random.Random(seed)
    lists = [[]]
    for n in range(40):
        item = folder(f"f{n}") if n % 6 == 0 else link(f"n{n}", f"u{n}")
        rng.choice(lists).append(item)
        lists += [body(item)["contents"]] if "folder" in item else []
    export = Export(tmp_path / "b.html", lists[0])
    for _ in range(12):
        items = rng.choice([items for items in lists if items])
        item = items.pop(rng.randrange(len(items)))
        inside = [id(body(inner).get("contents")) for inner in walk([item])]
        if "link" in item and rng.random() < 0.3:
            continue
        target = rng.choice([items for items in lists if id(items) not in inside])
        target.insert(rng.randint(0, len(target)), rename(item) if "link" in item else item)
    export.check()


def edited_example(change):
    view = get("bookmarks.fcl", MOZILLA)
    change(view["contents"])
    return put("bookmarks.fcl", view, MOZILLA).decode()


def test_a_new_title_changes_only_its_own_bytes_and_stays_text():
    result = edited_example(lambda items: items[1]["link"].update(name="about <script>"))
    assert result == MOZILLA.read_text().replace("RFC Editor", "about &lt;script&gt;")


def test_a_deleted_link_takes_its_lines_and_leaves_the_separator():
    lines = MOZILLA.read_text().splitlines(keepends=True)
    assert edited_example(lambda items: items.pop(0)) == "".join(lines[:7] + lines[9:])
    assert "workshop is\n    <HR>" in edited_example(lambda items: items.pop(1))
    assert edited_example(list.clear).endswith("<DL><p>\n    <HR>\n</DL>\n")


def test_a_new_folder_is_laid_out_as_browsers_need():
    result = edited_example(lambda items: items.append(folder("F", link("N", "u?a&b"))))
    added = (
        f'    <DT><H3 ADD_DATE="{NOW}" LAST_MODIFIED="{NOW}">F</H3>\n    <DL><p>\n'
        f'        <DT><A HREF="u?a&amp;b" ADD_DATE="{NOW}">N</A>\n    </DL><p>\n'
    )
    assert result == MOZILLA.read_text().removesuffix("</DL>\n") + added + "</DL>\n"


@pytest.mark.parametrize(
    "program, source", [("bookmarks.fcl", "mozilla.html"), ("paper.fcl", "paper.html")]
)
def test_create_gives_a_file_with_the_view(tmp_path, program, source):
    view = output("run", program, "get", source, cwd=EXAMPLES)
    output("run", program, "create", "-", "-o", tmp_path / "new.html", input=view, cwd=EXAMPLES)
    assert get(program, tmp_path / "new.html") == get(program, EXAMPLES / source)


def test_both_lenses_agree_on_the_layout_of_the_paper(tmp_path):
    view = get("paper.fcl", EXAMPLES / "paper.html")
    assert get("bookmarks.fcl", EXAMPLES / "paper.html") == view
    view["contents"].insert(0, folder("New", link("N", "u")))
    (tmp_path / "p.html").write_bytes(put("bookmarks.fcl", view, EXAMPLES / "paper.html"))
    assert get("paper.fcl", tmp_path / "p.html") == view


@pytest.mark.parametrize(
    "html",
    [
        '<H1>M</H1><DL><DT><A HREF="1">a</A><A HREF="2">b</A></DL>',
        '<H1>M</H1><DL><p><A HREF="1">a</A></DL>',
        '<H1>M</H1><DL></DL><DT><A HREF="1">a</A><DL><DT><A HREF="2">b</A></DL>',
        "<p>just a page",
    ],
)
def test_a_link_is_never_hidden_without_a_word(tmp_path, html):
    (tmp_path / "b.html").write_text(html)
    assert "b.html:1:" in refusal("run", "bookmarks.fcl", "get", tmp_path / "b.html")


def test_explain_lists_what_happened():
    view = get("bookmarks.fcl", MOZILLA)
    items = view["contents"]
    items[3]["folder"]["contents"].append(rename(items.pop(0)))
    items[0] = link("New", "new")
    result = run("run", "bookmarks.fcl", "put", "-", MOZILLA, "--explain", input=json.dumps(view))
    report = result.stderr.decode()
    assert result.stdout == put("bookmarks.fcl", view, MOZILLA)
    assert (
        'created {link = {name = "New"' in report
        and 'deleted {link = {name = "RFC Editor"' in report
    )
    assert 'moved   {link = {name = "Map of Zürich (renamed)"' in report
    assert "2 matched and edited, 1 moved, 1 created, 1 deleted" in report
