"""focal merge, as git runs it."""

import os
import re
import subprocess

import pytest
from command import FOCAL, run


def repository(place):
    """Makes one, and returns a function that runs git in it."""
    environment = {**os.environ, "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}

    def git(*arguments, check=True):
        command = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org", *arguments]
        return subprocess.run(command, cwd=place, env=environment, check=check, capture_output=True)

    git("init", "-b", "ours")
    return git


def merge_branches(git, path, base, ours, theirs):
    def commit(text):
        path.write_bytes(text.encode())
        git("add", ".")
        git("commit", "-m", "Edit")

    commit(base)
    git("checkout", "-b", "theirs")
    commit(theirs)
    git("checkout", "ours")
    commit(ours)
    return git("merge", "theirs", check=False).returncode == 0


def merged_by_git(place, name, *versions):
    """Whether git merged the two branches cleanly, and the file that it left."""
    git = repository(place)
    git("config", "merge.focal.driver", f"'{FOCAL}' merge %O %A %B --name %P")
    (place / ".gitattributes").write_text(f"{name} merge=focal\n")
    return merge_branches(git, place / name, *versions), (place / name).read_bytes().decode()


XML = """<?xml version='1.0'?>
<!-- Servers -->
<servers>
  <server id="a"   host='alpha' port="80"/>
  <server id="b" host="beta" port="81"/>
  <server id="c" host="gamma" port="82"/>
</servers>
"""
JSON = '{"name": "x",  "size": 1.50,\n "tags": ["a", "b"]}\n'
VCARD = "BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Ada\r\nX-PET:cat\r\nNOTE:one\r\nEND:VCARD\r\n"
HTML = """<!DOCTYPE NETSCAPE-Bookmark-file-1>
<H1>Bookmarks</H1>
<DL><p>
    <DT><A HREF="https://example.org/1" ADD_DATE="1">One</A>
    <DT><A HREF="https://example.org/2" ADD_DATE="2">Two</A>
</DL><p>
"""
SERVER_B = '  <server id="b" host="beta" port="81"/>\n'
CLEAN = {
    "attributes on one line": ("f.xml", XML, ("alpha", "first"), ('"80"', '"8080"')),
    "neighbouring records": ("f.xml", XML, ("alpha", "first"), ("beta", "second")),
    "a deletion beside an edit": ("f.xml", XML, (SERVER_B, ""), ("gamma", "third")),
    "a comment and an edit": ("f.xml", XML, ("beta", "x"), (SERVER_B[:16], "  <!-- B -->\n&")),
    "a comment on each side": ("f.xml", XML, ("Servers", "All"), ("</servers>", "<!-- End -->&")),
    "JSON members": ("f.json", JSON, ('"x"', '"y"'), ("1.50", "2.00")),
    "JSON elements": ("f.json", JSON, ('"a"', '"z", &'), ('"b"', '&, "c"')),
    "a hidden property": ("f.vcf", VCARD, ("one", "two"), ("cat", "dog")),
    "a hidden attribute": ("f.html", HTML, ("One", "First"), ('"1"', '"9"')),
}


def edited(text, *edits):
    """In a replacement, & is what was there."""
    for old, new in edits:
        assert text.count(old) == 1
        text = text.replace(old, new.replace("&", old))
    return text


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("case", CLEAN)
def test_edits_merge_with_the_layout_kept(case, swapped, tmp_path):
    name, base, *edits = CLEAN[case]
    sides = [edited(base, edit) for edit in (edits[::-1] if swapped else edits)]
    assert merged_by_git(tmp_path, name, base, *sides) == (True, edited(base, *edits))


def test_records_added_at_one_place_are_both_kept(tmp_path):
    ours, theirs = [("</servers>", f'  <server id="{n}"/>\n&') for n in "de"]
    result = merged_by_git(tmp_path, "f.xml", XML, edited(XML, ours), edited(XML, theirs))
    assert result == (True, edited(XML, ours, theirs))


def test_a_true_conflict_is_marked_and_the_rest_merges(tmp_path):
    ours = edited(XML, ("gamma", "ours"), ("alpha", "first"))
    theirs = edited(XML, ("gamma", "theirs"), ('"80"', '"8080"'))
    is_clean, text = merged_by_git(tmp_path, "f.xml", XML, ours, theirs)
    before, marked = text.split("<<<<<<<")
    assert not is_clean and "host='first' port=\"8080\"" in before
    mine, other = marked.split(">>>>>>>")[0].split("=======")
    assert 'host="ours"' in mine and 'host="theirs"' in other


def test_a_side_that_cannot_be_read_loses_nothing(tmp_path):
    theirs = edited(XML, ("beta", "x"), ("</servers>", "<broken>"))
    is_clean, text = merged_by_git(tmp_path, "f.xml", XML, edited(XML, ("beta", "y")), theirs)
    assert not is_clean and all(part in text for part in ("<broken>", '"x"', '"y"', "<<<<<<<"))


def test_install_sets_git_up_and_keeps_other_rules(tmp_path):
    git = repository(tmp_path)
    (tmp_path / ".gitattributes").write_text("*.json merge=union\nf.xml conflict-marker-size=9")
    for _ in range(2):
        said = run("merge", "--install", cwd=tmp_path).stdout.decode()
    assert "Kept in .gitattributes: *.json merge=union" in said and "merge.focal.driver" in said
    assert (tmp_path / ".gitattributes").read_text().count("*.xml merge=focal\n") == 1
    git("config", "merge.conflictStyle", "diff3")
    sides = [
        edited(XML, ("beta", name), (other, "x")) for name, other in [("1", "80"), ("2", "82")]
    ]
    assert not merge_branches(git, tmp_path / "f.xml", XML, *sides)
    marked = re.findall(r"^([<|=>]{9})|host=\"(beta|1|2)", (tmp_path / "f.xml").read_text(), re.M)
    assert ["".join(line)[0] for line in marked] == list("<1|b=2>")


@pytest.mark.parametrize("style", ["merge", "diff3"])
def test_resolve_merges_what_git_left_and_keeps_edits(style, tmp_path):
    git = repository(tmp_path)
    git("config", "merge.conflictStyle", style)
    path, edits = tmp_path / "f.xml", [("alpha", "first"), ("beta", "second")]
    assert not merge_branches(git, path, XML, *(edited(XML, edit) for edit in edits))
    left = path.read_text()
    assert run("merge", "--resolve", path).returncode == 0
    assert path.read_text() == edited(XML, *edits)
    path.write_text(by_hand := left.replace("Servers", "Hosts"))
    status = run("merge", "--resolve", path).returncode
    merged = edited(XML, *edits, ("Servers", "Hosts"))
    assert (status, path.read_text()) == ((0, merged) if style == "diff3" else (2, by_hand))


def test_diff_serves_git(tmp_path):
    git = repository(tmp_path)
    git("config", "diff.external", f"'{FOCAL}' diff")
    files = {"a.xml": XML, "b.json": JSON, "c.json": "{\n", "gone.json": "[1]"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    git("add", ".")
    git("commit", "-m", "Start")
    files = {"a.xml": edited(XML, ("beta", "x")), "b.json": edited(JSON, ('"b"', '&, "c"'))}
    for name, text in {**files, "c.json": "{{\n", "new.json": "{}"}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "gone.json").unlink()
    git("add", ".")
    assert {
        'a.xml:5: changed /servers/server[@id="b"]/@host from "beta" to "x"',
        'b.json:2: added .tags[2] = "c"',
        "+{{",
        "gone.json:1: removed . = [1]",
        "new.json:1: added . = {}",
    } <= set(git("diff", "--cached").stdout.decode().splitlines())


def test_resolve_takes_what_the_driver_itself_left(tmp_path):
    sides = [edited(XML, ("beta", name), (port, "x")) for name, port in [("1", "80"), ("2", "82")]]
    assert not merged_by_git(tmp_path, "f.xml", XML, *sides)[0]
    assert run("merge", "--resolve", tmp_path / "f.xml", "--prefer", "theirs").returncode == 0
    assert (tmp_path / "f.xml").read_text() == edited(sides[1], ("80", "x"))


def test_diff_takes_a_page_that_holds_no_bookmarks(tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.html").write_text(f"<html><body><p>{name}</p></body></html>")
    result = run("diff", "a.html", "b.html", cwd=tmp_path)
    assert result.stdout == b'b.html:1: changed /html/body/p from "a" to "b"\n'
