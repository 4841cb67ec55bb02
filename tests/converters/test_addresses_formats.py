"""Converting among the address book formats, and the lenses that sync uses."""

import csv
import functools
import itertools
import json
import re
import resource

import pytest
import vobject
from command import ROOT, SANITIZED, get, output, put, refusal, run, samples
from lxml import etree

PROGRAM = "addresses.fcl"
FOLDER = ROOT / "examples" / "addresses"
FRIENDS = FOLDER / "friends.vcf"
CARDS = {"vcard3": ".vcf", "vcard4": ".vcf", "vcard21": ".vcf", "xcard": ".xml"}
TABLES = dict.fromkeys(["google", "google-old", "outlook", "thunderbird", "roundcube"], ".csv")
FORMATS = CARDS | TABLES
BOOKS = [path for path in sorted(FOLDER.iterdir()) if path.suffix != ".fcl"]
BOOKS += [path for path, _ in samples("contacts/")]
XCARD = {"v": "urn:ietf:params:xml:ns:vcard-4.0"}

AWKWARD = [
    {},
    {"name": "Only A Name", "birthday": "circa 1800", "note": "a\r\nb\x0c\0\\"},
    {"given": "=1+1", "family": "a,b;c", "birthday": "20010203", "nicknames": ["a, b", ""]},
    {"birthday": "--02-29", "categories": ["a;b", "c ::: d", "* myContacts"], "title": " "},
    {"departments": ["a", "b"], "urls": [{"url": ""}], "addresses": [{"po_box": "7"}, {}]},
    {"phones": [{"number": str(n), "types": ["cell", "fax"][: n % 3]} for n in range(12)]},
    {"emails": [{"address": "a ::: b", "types": ['Odd, "one"', "pref"], "preferred": "yes"}]},
    {"other": {"note": [{"value": "second"}], "x-a": [{"value": "", "params": {"p": ['"\n']}}]}},
]


def convert(source, folder, format):
    """The new file, and the report."""
    target = folder / f"{source.stem}-{format}{FORMATS[format]}"
    return target, run("convert", source, target, "--to", format, check=True).stderr.decode()


def losses(report):
    lines = (line.split(None, 1) for line in report.splitlines()[1:])
    return {name: int(count) for count, name in lines}


def shared(format):
    return f'Addresses.shared "{format}"'


@functools.cache
def format_of(path):
    return get("compute Addresses.format_of", path)


def through(lens, view, folder):
    (folder / "view.tree").write_bytes(
        output("run", "-e", "id", "create", "-", "--format=tree", input=json.dumps(view))
    )
    return get(lens, folder / "view.tree")


@pytest.fixture(scope="module")
def friends(tmp_path_factory):
    folder = tmp_path_factory.mktemp("friends")
    return {format: convert(FRIENDS, folder, format)[0] for format in FORMATS}


@pytest.fixture(scope="module")
def every_card():
    return AWKWARD + [card for path in BOOKS for card in get(shared(format_of(path)), path)]


@pytest.fixture(scope="module")
def original():
    return get(shared("vcard3"), FRIENDS)


def held_by_all(card):
    fields = ["given", "family", "nicknames", "organisation", "departments", "title", "birthday"]
    return (
        [card.get(field) for field in [*fields, "note"]],
        sorted(phone["number"] for phone in card["phones"]),
        [email["address"] for email in card["emails"]],
        [url["url"] for url in card.get("urls", [])],
        [(a["street"], a["city"], a["postcode"], a["types"]) for a in card.get("addresses", [])],
    )


@pytest.mark.parametrize("first, second", itertools.permutations(FORMATS, 2))
def test_every_pair_converts_there_and_back(friends, original, tmp_path, first, second):
    there, report = convert(friends[first], tmp_path, second)
    back, _ = convert(there, tmp_path, first)
    view = get(shared(first), back)
    assert list(map(held_by_all, view)) == list(map(held_by_all, original))
    if first in CARDS and second in CARDS:
        assert report == ""
        assert view == original


@pytest.mark.parametrize("format", FORMATS)
def test_a_converted_file_is_known_by_its_content(friends, format):
    assert format_of(friends[format]) == format


@pytest.mark.parametrize("path", BOOKS, ids=lambda path: path.name)
def test_every_book_converts_to_files_that_others_read(tmp_path, path):
    phones = [len(card.get("phones", [])) for card in get(PROGRAM, path)]
    for format in ["vcard3", "vcard4"]:
        text = convert(path, tmp_path, format)[0].read_text()
        if path.name == "android-2.1.vcf":  # whose photo is broken base64
            text = re.sub(r"\nPHOTO.*(\n .*)*", "", text)
        cards = list(vobject.readComponents(text, validate=format == "vcard3"))
        assert [len(card.contents.get("tel", [])) for card in cards] == phones
        assert all(card.fn.value for card in cards)
    cards = etree.parse(convert(path, tmp_path, "xcard")[0]).getroot()
    assert [len(card.findall(".//v:tel", XCARD)) for card in cards] == phones
    for format in ["vcard21", "google"]:
        view = get(PROGRAM, convert(path, tmp_path, format)[0])
        assert [len(card.get("phones", [])) for card in view] == phones


@pytest.mark.parametrize(
    "format, lines",
    [
        ("vcard4", ["item1.TEL;TYPE=cell;PREF=1:+1 555 0101", "BDAY:19851210"]),
        ("vcard4", ["PHOTO:data:image/png;base64,iVBORw0KGgo=", "item1.X-ABLABEL:Boat"]),
        ("vcard21", ["item1.TEL;CELL;PREF:+1 555 0101", "BDAY:19851210", "X-SHOE-SIZE:38"]),
    ],
)
def test_each_version_has_its_own_spelling(friends, format, lines):
    assert set(lines) <= set(friends[format].read_text().splitlines())


def test_a_photo_comes_back_inline(friends, tmp_path):
    text = convert(friends["xcard"], tmp_path, "vcard3")[0].read_text()
    assert vobject.readOne(text).photo.value == b"\x89PNG\r\n\x1a\n"


def test_a_printed_address_is_a_parameter_only_in_4(tmp_path):
    lines = ["BEGIN:VCARD", "VERSION:3.0", "N:;;;;", "FN:A", "ADR;TYPE=HOME:;;a;b;;;"]
    (tmp_path / "a.vcf").write_text("\n".join([*lines, "LABEL;TYPE=HOME:a\\nb", "END:VCARD\n"]))
    there, _ = convert(tmp_path / "a.vcf", tmp_path, "vcard4")
    assert "ADR;TYPE=home;LABEL=a^nb:;;a;b;;;\nEND" in there.read_text()
    assert convert(there, tmp_path, "vcard3")[0].read_text() == (tmp_path / "a.vcf").read_text()


def test_xcard_follows_its_schema(friends):
    card = etree.parse(friends["xcard"]).getroot()[0]
    phone = card.find("v:group[@name='item1']/v:tel", XCARD)
    tags = [etree.QName(element).localname for element in phone.iter()]
    assert tags == ["tel", "parameters", "pref", "integer", "type", "text", "text"]
    assert card.findtext("v:bday/v:date", namespaces=XCARD) == "19851210"
    assert card.findtext("v:adr/v:code", namespaces=XCARD) == "00001"
    assert card.findtext("v:x-shoe-size/v:unknown", namespaces=XCARD) == "38"


@pytest.mark.parametrize(
    "format, cells",
    [
        ("google", {"Phone 1 - Value": "+1 555 0100", "Phone 2 - Label": "* Mobile"}),
        ("google-old", {"Phone 1 - Type": "Home", "Group Membership": "Friends ::: Chess"}),
        ("outlook", {"Home Phone": "+1 555 0100", "Title": "Dr.", "Categories": "Friends;Chess"}),
        ("thunderbird", {"Mobile Number": "+1 555 0101", "Birth Year": "1985", "Birth Day": "10"}),
    ],
)
def test_the_cells_of_a_csv(friends, format, cells):
    with friends[format].open(newline="") as file:
        ada, _ = csv.DictReader(file)
    assert {column: ada[column] for column in cells} == cells


def test_the_report_counts_what_was_not_carried(tmp_path):
    lost = ["identifier", "custom label", "photo", "x-shoe-size"]
    assert losses(convert(FRIENDS, tmp_path, "google")[1]) == dict.fromkeys(lost, 1)
    assert losses(convert(FOLDER / "google.csv", tmp_path, "vcard3")[1]) == {"column File As": 1}
    assert losses(convert(FOLDER / "xcard.xml", tmp_path, "vcard4")[1]) == {"element a": 1}
    assert losses(convert(FOLDER / "outlook.csv", tmp_path, "vcard3")[1]) == {"column Spouse": 1}


@pytest.mark.parametrize(
    "name, format", [("a.vcf", "vcard3"), ("a.csv", "google"), ("a.xml", "xcard")]
)
def test_a_name_gives_the_format(tmp_path, name, format):
    output("convert", FRIENDS, tmp_path / name)
    assert format_of(tmp_path / name) == format


def test_a_target_of_another_kind_is_refused(tmp_path):
    message = refusal("convert", FRIENDS, tmp_path / "a.html")
    assert "this is an address book, and the target is a bookmark file" in message


@pytest.mark.parametrize("format", FORMATS)
def test_a_format_holds_exactly_what_is_fitted_to_it(friends, every_card, tmp_path, format):
    fit = f'Addresses.fit "{format}"'
    fitted = through(fit, every_card, tmp_path)
    assert len(fitted) == len(every_card)
    assert through(fit, fitted, tmp_path) == fitted
    result = tmp_path / friends[format].name
    result.write_bytes(put(shared(format), fitted, friends[format]))
    assert get(shared(format), result) == fitted
    # Now each card lands on the remains of an unrelated one.
    shifted = [{**a, **b} for a, b in zip(fitted, fitted[1:], strict=False)]
    shifted = through(fit, shifted, tmp_path)
    result.write_bytes(put(shared(format), shifted, result))
    assert get(shared(format), result) == shifted


@pytest.mark.parametrize("path", BOOKS, ids=lambda path: path.name)
def test_a_book_already_fits_its_own_format(path):
    format = format_of(path)
    assert get(f'{shared(format)}; Addresses.fit "{format}"', path) == get(shared(format), path)


def test_a_copied_card_keeps_its_photo_and_labels(tmp_path):
    book = tmp_path / "book.vcf"
    book.write_text("BEGIN:VCARD\nVERSION:4.0\nFN:Cy\nEND:VCARD\n")
    view = get(shared("vcard4"), book) + get(shared("vcard3"), FRIENDS)
    lines = put(shared("vcard4"), view, book).decode().splitlines()
    assert {"PHOTO:data:image/png;base64,iVBORw0KGgo=", "X-SHOE-SIZE:38"} <= set(lines)
    assert lines[lines.index("item1.X-ABLABEL:Boat") - 1].startswith("item1.TEL")


@pytest.mark.skipif(SANITIZED, reason="AddressSanitizer reserves terabytes")
def test_memory_does_not_grow_with_the_work_done_on_each_card(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))

    (tmp_path / "many.vcf").write_bytes(100 * FRIENDS.read_bytes())
    output("convert", tmp_path / "many.vcf", tmp_path / "many.csv", preexec_fn=limit)
    assert len(get(PROGRAM, tmp_path / "many.csv")) == 200
