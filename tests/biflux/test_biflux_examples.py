"""The examples of the BiFluX paper, both ways, and a .bx program as an ordinary lens."""

import re
import shutil

import pytest
from command import ROOT, output, refusal
from lxml import etree

EXAMPLES = ROOT / "examples" / "biflux"
SOURCES = dict(books="books", staff="addrbook", social="groups", marks="marks", versions="pom")


def source_of(name):
    return EXAMPLES / f"{SOURCES[name]}.xml"


def compact(xml):
    return re.sub(r"<\?.*?\?>|<!--.*?-->|(?<=>)\s+(?=<|$)", "", xml.decode()).strip()


def query(name):
    view = output("run", EXAMPLES / f"{name}.bx", "get", source_of(name))
    etree.DTD(str(EXAMPLES / f"{name}.view.dtd")).assertValid(etree.fromstring(view))
    return compact(view)


def update(name, view):
    result = output("run", EXAMPLES / f"{name}.bx", "put", "-", source_of(name), input=view)
    etree.DTD(str(EXAMPLES / f"{name}.source.dtd")).assertValid(etree.fromstring(result))
    return result


def employee(name, address):
    return f"<employee><name>{name}</name><email>{address}@work.example</email></employee>"


def group(name, *people):
    return f"<group><name>{name}</name>{''.join(people)}</group>"


def person(name, *details):
    return f"<person><name>{name}</name>{''.join(details)}</person>"


@pytest.mark.parametrize("name", SOURCES)
def test_an_unchanged_view_changes_no_byte(name):
    assert update(name, query(name)) == source_of(name).read_bytes()


def test_the_last_author():
    assert query("books") == "<author>Buxton</author>"
    expected = source_of("books").read_bytes().replace(b"Buxton", b"S. Buxton")
    assert update("books", "<author>S. Buxton</author>") == expected


def test_staff_join_and_leave():
    assert query("staff") == f"<staff>{employee('Ada', 'ada')}{employee('Dee', 'dee')}</staff>"
    result = update("staff", f"<staff>{employee('Cy', 'cy')}{employee('Dee', 'd')}</staff>")
    people = [
        person("Ada", "<email>ada@home.example</email>"),
        person("Bo", "<email>bo@home.example</email>"),
        person("Cy", "<email>cy@work.example</email><tel>+1-555-0100</tel>"),
        person("Dee", "<email>d@work.example</email><tel>+1-555-0104</tel>"),
    ]
    assert compact(result) == f"<addrbook>{''.join(people)}</addrbook>"
    assert b"<!-- met at the chess club -->\n  <person>\n    <name>Bo" in result


def test_someone_who_changes_group_keeps_their_details():
    office, chess = group("office", person("Ada"), person("Dee")), group("chess", person("Bo"))
    assert query("social") == f"<socialbook>{office}{chess}</socialbook>"
    groups = group("chess", person("Ada"), person("Bo")) + group("office", person("Dee"))
    result = update("social", f"<socialbook>{groups}{group('family', person('Eve'))}</socialbook>")
    ada = person("Ada", "<email>ada@work.example</email>")
    expected = [
        group("chess", ada, person("Bo", "<email>bo@home.example</email>")),
        group("office", person("Dee", "<tel>+1-555-0104</tel>")),
        group("family", person("Eve")),
    ]
    assert compact(result) == f"<addrbook>{''.join(expected)}</addrbook>"


def test_bookmarks_keep_the_head_and_other_attributes():
    view = query("marks")
    assert '<folder><title>Cooking</title><bookmark href="https://bread.example/">' in view
    expected = source_of("marks").read_bytes().replace(b"//news.", b"//old.")
    assert update("marks", view.replace("//news.", "//old.")) == expected


def test_a_bookmark_and_a_folder_may_change_places():
    link = '<bookmark href="u"><title>L</title></bookmark>'
    result = update(
        "marks", f"<xbel><title>T</title><folder><title>F</title></folder>{link}</xbel>"
    )
    body = '<h1>T</h1><dl><dd><h3>F</h3><dl></dl></dd><dt><a href="u">L</a></dt></dl>'
    assert compact(result) == f"<html><head>Exported on Monday</head><body>{body}</body></html>"


def test_a_version_is_one_edit_and_a_new_dependency_is_whole():
    new = '<use group="g" artifact="a">1</use></versions>'
    result = update(
        "versions", query("versions").replace("2.0.9", "2.1").replace("</versions>", new)
    )
    lines = ["<dependency>", "  <groupId>g</groupId>", "  <artifactId>a</artifactId>"]
    added = "".join(f"    {line}\n" for line in [*lines, "  <version>1</version>", "</dependency>"])
    expected = source_of("versions").read_text().replace("2.0.9", "2.1")
    assert result.decode() == expected.replace("  </dependencies>", added + "  </dependencies>")


def test_a_focal_program_can_use_a_procedure():
    lens = 'Books.last_author; hoist "author"; Xml.text'
    assert output("run", "-e", lens, "get", "books.xml", cwd=EXAMPLES) == b'"Buxton"\n'


def test_the_dtds_may_be_elsewhere(tmp_path):
    program = shutil.copy(EXAMPLES / "books.bx", tmp_path)
    arguments = [
        "run",
        program,
        "get",
        source_of("books"),
        "--view-dtd",
        EXAMPLES / "books.view.dtd",
    ]
    assert "needs its source DTD, beside it or from --source-dtd" in refusal(*arguments)
    doctype = tmp_path / "whole.dtd"
    doctype.write_text(f"<!DOCTYPE books [{(EXAMPLES / 'books.source.dtd').read_text()}]>")
    assert b"Buxton" in output(*arguments, "--source-dtd", doctype)


def test_edit_shows_the_view_as_xml(tmp_path):
    path = shutil.copy(source_of("versions"), tmp_path / "pom.xml")
    output(
        "edit", EXAMPLES / "versions.bx", path, env={"VISUAL": "sed -i /use.group=/s/4.12/4.13/"}
    )
    assert path.read_bytes() == source_of("versions").read_bytes().replace(b"4.12", b"4.13")


def test_sync_carries_only_what_the_view_shows(tmp_path):
    a, b = (shutil.copy(source_of("staff"), tmp_path / name) for name in ("a.xml", "b.xml"))
    command = ["sync", EXAMPLES / "staff.bx", a, b, "--archive", tmp_path / "archive"]
    output(*command)
    a.write_text(a.read_text().replace("ada@work", "al@work").replace("bo@", "bob@"))
    b.write_text(b.read_text().replace("dee@work", "d@work"))
    output(*command)
    expected = source_of("staff").read_text().replace("ada@work", "al@work").replace("dee@", "d@")
    assert (a.read_text(), b.read_text()) == (expected.replace("bo@", "bob@"), expected)
