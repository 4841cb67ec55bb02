"""Editing address books through their view."""

import copy
import csv
import io
import json

import pytest
import vobject
from command import ROOT, get, output, put, refusal, samples

PROGRAM = "addresses.fcl"
FOLDER = ROOT / "examples" / "addresses"
VCARD, XCARD, GOOGLE, OUTLOOK = (
    FOLDER / name for name in ["friends.vcf", "xcard.xml", "google.csv", "outlook.csv"]
)
BOOKS = [(VCARD, 2), (XCARD, 1), (GOOGLE, 2), (OUTLOOK, 2), *samples("contacts/")]


def changed(view, path, value):
    """A copy with the value at a path such as "0/phones/1", or for None with nothing there."""
    view = node = copy.deepcopy(view)
    *steps, last = (int(step) if step.isdigit() else step for step in path.split("/"))
    for step in steps:
        node = node[step]
    if value is None:
        del node[last]
    elif last == len(node):
        node.append(value)
    else:
        node[last] = value
    return view


def edit(source, path, value, *options):
    return put(PROGRAM, changed(get(PROGRAM, source, *options), path, value), source, *options)


def create(view, format):
    return output("run", PROGRAM, "create", "-", "--format", format, input=json.dumps(view))


@pytest.mark.parametrize("path, count", BOOKS, ids=[path.name for path, _ in BOOKS])
def test_a_book_comes_back_byte_for_byte_and_takes_a_new_card(tmp_path, path, count):
    view = get(PROGRAM, path)
    assert len(view) == count
    assert put(PROGRAM, view, path) == path.read_bytes()
    longer = [*view, {"given": "New", "note": "a, b\nc"}]
    edited = tmp_path / path.name
    edited.write_bytes(put(PROGRAM, longer, path))
    assert get(PROGRAM, edited) == longer


def test_the_view_of_a_vcard():
    assert get(PROGRAM, VCARD)[0] == {
        "uid": "urn:uuid:00000000-0000-4000-8000-000000000001",
        "name": "Dr. Ada B. Quill Jr.",
        "prefix": "Dr.",
        "given": "Ada",
        "middle": "B.",
        "family": "Quill",
        "suffix": "Jr.",
        "nicknames": ["Addie"],
        "organisation": "Example Looms, Ltd",
        "departments": ["Patterns"],
        "title": "Weaver",
        "phones": [
            {"number": "+1 555 0100", "types": ["home"]},
            {"number": "+1 555 0101", "types": ["cell"], "preferred": "yes"},
        ],
        "emails": [{"address": "ada@example.org", "types": ["work"]}],
        "addresses": [
            {
                "po_box": "Box 7",
                "extended": "Flat 2",
                "street": "1 Example Road",
                "city": "Sampleton",
                "region": "Testshire",
                "postcode": "00001",
                "country": "Utopia",
                "types": ["home"],
            }
        ],
        "urls": [{"url": "https://example.org/ada"}],
        "birthday": "1985-12-10",
        "note": "Likes tea; not coffee.\nSecond line",
        "categories": ["Friends", "Chess"],
    }


BOAT = "item1.TEL;TYPE=CELL,PREF:+1 555 0101\r\nitem1.X-ABLabel:Boat\r\n"
XML_BOAT = """    <group name="item1">
      <tel><text>+1 555 0101</text></tel>
      <x-ablabel><unknown>Boat</unknown></x-ablabel>
    </group>
"""


@pytest.mark.parametrize(
    "source, path, value, old, new",
    [
        (VCARD, "0/given", "Eve", "Quill;Ada", "Quill;Eve"),
        (VCARD, "0/phones/1/number", "2", "+1 555 0101", "2"),
        (VCARD, "0/phones/1/preferred", None, "CELL,PREF", "CELL"),
        (VCARD, "0/phones/1", None, BOAT, ""),
        (VCARD, "0/emails/0/types", ["home"], "INTERNET,WORK", "INTERNET,HOME"),
        (VCARD, "0/addresses/0/city", "A;B", "Sampleton", "A\\;B"),
        (VCARD, "0/title", None, "TITLE:Weaver\r\n", ""),
        (VCARD, "0/departments", None, ";Patterns", ""),
        (VCARD, "0/birthday", "1986-01-02", "1985-12-10", "1986-01-02"),
        (VCARD, "1/phones/0", None, "TEL;TYPE=WORK:+1 555 0102\r\n", ""),
        (VCARD, "1/phones/2", {"number": "4"}, "0103\r\n", "0103\r\nTEL:4\r\n"),
        (VCARD, "1/name", None, "FN:Zoë", "FN;X-DERIVED=true:Zoë"),
        (XCARD, "0/given", "A&e", "<given>Ada", "<given>A&amp;e"),
        (XCARD, "0/birthday", "1985-12-10", "--1210", "19851210"),
        (XCARD, "0/phones/0/number", "+2", "+1-555-0100", "+2"),
        (XCARD, "0/phones/0/types", ["work"], ">home<", ">work<"),
        (XCARD, "0/phones/1/number", "2", "+1 555 0101", "2"),
        (XCARD, "0/phones/1", None, XML_BOAT, ""),
        (GOOGLE, "0/emails/1/address", "c@example.org", "b@", "c@"),
        (GOOGLE, "0/emails/0", None, "a@example.org ::: ", ""),
        (GOOGLE, "0/phones/0/types", ["work", "fax"], "Mobile", "Work Fax"),
        (GOOGLE, "0/addresses/0/city", "Elsewhere", "Sampleton", "Elsewhere"),
        (GOOGLE, "0/categories", None, "Chess ::: ", ""),
        (OUTLOOK, "0/phones/0/number", "+1 555 0199", "0100", "0199"),
        (OUTLOOK, "0/birthday", "1985-11-30", "12/25", "11/30"),
        (OUTLOOK, "0/birthday", None, "12/25/1985", "0/0/00"),
        (OUTLOOK, "0/emails", None, '"ada@example.org","Ada at home"', '"",""'),
    ],
)
def test_an_edit_changes_only_its_own_bytes(source, path, value, old, new):
    assert edit(source, path, value).decode() == source.read_bytes().decode().replace(old, new)


def test_hidden_properties_follow_a_moved_and_renamed_card():
    ada, zoe = get(PROGRAM, VCARD)
    text = put(PROGRAM, [zoe, {**ada, "name": "Eve"}], VCARD).decode()
    cards = vobject.readComponents(text)
    assert [(c.fn.value, "photo" in c.contents) for c in cards] == [
        ("Zoë Nib", False),
        ("Eve", True),
    ]


def test_a_stranger_does_not_inherit_a_photo():
    assert b"PHOTO" not in edit(VCARD, "0", {"name": "Cy", "phones": [{"number": "9"}]})


def test_google_gains_the_columns_that_it_needs():
    text = edit(GOOGLE, "0/emails/1/types", ["work"]).decode()
    row = next(csv.DictReader(io.StringIO(text)))
    cells = [row[f"E-mail {n} - {part}"] for n in "12" for part in ["Label", "Value"]]
    assert cells == ["* Home", "a@example.org", "* Work", "b@example.org"]


@pytest.mark.parametrize(
    "format, lines",
    [
        ("vcard3", "VERSION:3.0|FN;X-DERIVED=true:Cy|N:;Cy;;;|TEL;TYPE=PREF:1|BDAY:2001-02-03"),
        ("vcard4", "VERSION:4.0|FN;DERIVED=true:Cy|N:;Cy;;;|TEL;PREF=1:1|BDAY:20010203"),
        ("vcard21", "VERSION:2.1|FN;X-DERIVED=true:Cy|N:;Cy;;;|TEL;PREF:1|BDAY:20010203"),
    ],
)
def test_a_created_card_has_what_its_version_requires(format, lines):
    card = {"given": "Cy", "phones": [{"number": "1", "preferred": "yes"}]}
    card["birthday"] = "2001-02-03"
    expected = f"BEGIN:VCARD|{lines}|END:VCARD|".replace("|", "\r\n")
    assert create([card, card], format).decode() == 2 * expected


def test_a_derived_name_follows_its_parts(tmp_path):
    book = tmp_path / "book.vcf"
    book.write_bytes(create([{"given": "Cy"}], "vcard4"))
    assert edit(book, "0/given", "Di") == book.read_bytes().replace(b"Cy", b"Di")
    assert b"\nFN:Captain\r" in edit(book, "0/name", "Captain")


def test_each_card_keeps_its_version(tmp_path):
    book = tmp_path / "book.vcf"
    book.write_bytes(create([{"name": "Cy"}], "vcard4") + create([{"name": "Di"}], "vcard3"))
    text = put(PROGRAM, [{"name": n, "birthday": "2001-02-03"} for n in ["Di", "Cy"]], book)
    cards = vobject.readComponents(text.decode())
    found = [(card.version.value, card.bday.value) for card in cards]
    assert found == [("3.0", "2001-02-03"), ("4.0", "20010203")]


@pytest.mark.parametrize(
    "source, path, value, message",
    [
        (GOOGLE, "0/uid", "1", "Google's CSV cannot hold this card's uid"),
        (GOOGLE, "0/name", "Ada", "Google's CSV cannot hold this card's name"),
        (OUTLOOK, "0/emails/0/types", ["work"], "Outlook's CSV cannot hold this card's emails"),
        (OUTLOOK, "0/urls", [{"url": "a"}, {"url": "b"}], "cannot hold this card's urls"),
        (VCARD, "0/phones/0/types", ["pref"], 'write preferred = "yes"'),
        (VCARD, "0/shoe", "38", "shoe"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(source, path, value, message):
    view = json.dumps(changed(get(PROGRAM, source), path, value))
    assert message in refusal("run", PROGRAM, "put", "-", source, input=view)


def test_an_ambiguous_birthday_is_asked_about(tmp_path):
    book = tmp_path / "book.csv"
    book.write_bytes(OUTLOOK.read_bytes().replace(b"12/25", b"3/4"))
    assert "--date-order" in refusal("run", PROGRAM, "get", book)
    assert get(PROGRAM, book, "--date-order=dmy")[0]["birthday"] == "1985-04-03"
    assert get(PROGRAM, book, "--date-order=mdy")[0]["birthday"] == "1985-03-04"


@pytest.mark.parametrize(
    "name, text",
    [
        ("a.ics", "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nEND:VCALENDAR\r\n"),
        ("a.csv", "Subject,Start Date\nLunch,2024-01-31\n"),
        ("a.xml", "<xbel/>"),
        ("a.json", '{"a": 1}'),
    ],
)
def test_another_kind_of_file_is_refused(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert "this is not an address book" in refusal("run", PROGRAM, "get", tmp_path / name)
