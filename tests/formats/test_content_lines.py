import json

import pytest
from command import get, output, put, refusal


def card(*lines, version="3.0", end="\r\n"):
    text = end.join(["BEGIN:VCARD", f"VERSION:{version}", *lines, "END:VCARD", ""])
    return text.encode(errors="surrogateescape")


@pytest.fixture
def saved(tmp_path):
    def write(content):
        path = tmp_path / "book.vcf"
        path.write_bytes(content)
        return path

    return write


def properties(view):
    return view[0]["vcard"]["*"]


def with_last(path, **fields):
    """The file with these fields of its last property replaced."""
    view = get("id", path)
    (body,) = properties(view)[-1].values()
    body.update(fields)
    return put("id", view, path)


@pytest.mark.parametrize(
    "version, line, body",
    [
        ("3.0", r"NOTE:at 9\:15", {"value": "at 9:15"}),
        ("3.0", r"note:a\Nb\, c\; d\\e C:\temp", {"value": "a\nb, c; d\\e C:\\temp"}),
        ("3.0", "NOTE:fol\r\n ded\r\n\t line", {"value": "folded line"}),
        ("3.0", "NOTE:caf\udcc3\r\n \udca9", {"value": "café"}),
        ("3.0", r"N:Doe;Jo;A,B;C\,D;", {"value": ["Doe", "Jo", ["A", "B"], "C,D", ""]}),
        ("3.0", r"CATEGORIES:a,b\,c", {"value": ["a", "b,c"]}),
        ("3.0", "Item1.URL:http://e.org/a,b", {"group": "item1", "value": "http://e.org/a,b"}),
        ("3.0", "PHOTO;ENCODING=b:AA\r\n  BB", {"params": {"encoding": ["b"]}, "value": "AABB"}),
        (
            "4.0",
            'X-A;P="a:^\'b^n";Q=1,2:v',
            {"params": {"p": ['a:"b\n'], "q": ["1", "2"]}, "value": "v"},
        ),
        ("2.1", r"NOTE:C:\new, a\;b", {"value": "C:\\new, a;b"}),
        ("2.1", "N:A,B;C", {"value": ["A,B", "C"]}),
        ("2.1", "NOTE;QUOTED-PRINTABLE:a=0D=\r\n=0A=\r\n b=C3=A9", {"value": "a\n bé"}),
        ("2.1", "FN;CHARSET=KOI8-R;ENCODING=QUOTED-PRINTABLE:=E1", {"value": "А"}),
        ("2.1", "FN;CHARSET=windows-1252:Do\udce9", {"value": "Doé"}),
        ("2.1", "FN:Do\udce9", {"value": "Doé"}),
        (
            "2.1",
            "KEY;BASE64:\r\nAAAA\r\nBB==\r\n",
            {"params": {"encoding": ["base64"]}, "value": "AAAABB=="},
        ),
    ],
)
def test_a_line_reads_as_it_should_and_keeps_its_spelling(saved, version, line, body):
    path = saved(card("X-FIRST:old", line, version=version))
    view = get("id", path)
    assert list(properties(view)[2].values()) == [body]
    properties(view)[1]["x-first"]["value"] = "new"
    assert put("id", view, path) == card("X-FIRST:new", line, version=version)


@pytest.mark.parametrize(
    "parameters, edited",
    [
        ("HOME;VOICE", "HOME;FAX"),
        ("TYPE=HOME,VOICE", "TYPE=HOME,FAX"),
        ("type=HOME;type=VOICE", "type=HOME;type=FAX"),
        ('TYPE="home,voice"', 'TYPE="home,fax"'),
        ("TYPE=Home;X-A=1;TYPE=voice", None),
    ],
)
def test_types_in_every_spelling(saved, parameters, edited):
    version = "2.1" if "=" not in parameters else "3.0"
    path = saved(card(f"TEL;{parameters}:1", version=version))
    assert properties(get("id", path))[1]["tel"]["params"]["type"] == ["home", "voice"]
    assert with_last(path, value="2") == card(f"TEL;{parameters}:2", version=version)
    if edited:
        result = with_last(path, params={"type": ["home", "fax"]})
        assert result == card(f"TEL;{edited}:1", version=version)


@pytest.mark.parametrize(
    "version, line, value, result",
    [
        ("3.0", r"N:Doe\:;Jo;;;", ["Doe:", "A;B", "", "", ""], r"N:Doe\:;A\;B;;;"),
        ("3.0", "NOTE:a", "x,\n\\", r"NOTE:x\,\n\\"),
        ("3.0", "URL:a", "http://e.org/a,b;c", "URL:http://e.org/a,b;c"),
        ("3.0", "NOTE:one\r\n two\r\n three", "onetoothree", "NOTE:one\r\n too\r\n three"),
        ("3.0", "NOTE:a", "é" * 40, "NOTE:" + "é" * 35 + "\r\n " + "é" * 5),
        ("2.1", "NOTE:a", "é\n", "NOTE;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=C3=A9=0D=0A"),
        ("2.1", "FN;CHARSET=windows-1252:\udce9", "éè", "FN;CHARSET=windows-1252:\udce9\udce8"),
        (
            "2.1",
            "FN;CHARSET=cp1252:\udce9",
            "東",
            "FN;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:=E6=9D=B1",
        ),
        ("2.1", "N;QUOTED-PRINTABLE:a=20b;c", ["a b", "d "], "N;QUOTED-PRINTABLE:a=20b;d=20"),
    ],
)
def test_a_changed_value_changes_only_its_own_bytes(saved, version, line, value, result):
    assert with_last(saved(card(line, version=version)), value=value) == card(
        result, version=version
    )


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_new_lines_and_cards_end_as_the_others_do(saved, end):
    one = card("FN:A", end=end)
    view = get("id", saved(one))
    both = get("id", saved(card("FN:B", "TEL;TYPE=CELL:1", end=end))) + view
    assert put("id", both[::-1], saved(one)) == one + card("FN:B", "TEL;TYPE=CELL:1", end=end)
    assert (
        put("id", both[:1] * 2 + view, saved(one))
        == card("FN:B", "TEL;TYPE=CELL:1", end=end) * 2 + one
    )
    assert put("id", view, saved(card("FN:B", end=end) + one)) == one


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_encoding_stays(saved, encoding):
    path = saved(card("FN:Zoë").decode().encode(encoding))
    assert with_last(path, value="Zoé") == card("FN:Zoé").decode().encode(encoding)


@pytest.mark.parametrize(
    "content, message",
    [
        (card("FN:A")[:-11], 'cut off: "vcard" has no END'),
        (card("FN:A")[:-7], 'found that of ""'),
        (card("FN:A") + b"BEG", "the file is cut off"),
        (card("no colon here"), "this line has no colon"),
        (card("FN:A") + b"FN:B\r\n", "expected BEGIN"),
        (card("FN;CHARSET=nonsense:A"), "CHARSET is unknown"),
        (card("FN:\udce9", version="4.0"), "must be UTF-8"),
    ],
)
def test_malformed_files_are_refused_with_the_line(saved, content, message):
    path = saved(content)
    report = refusal("run", "-e", "id", "get", path)
    assert message in report and f"in {path}:" in report


@pytest.mark.parametrize(
    "extra, message",
    [
        ({"note": {"value": "a\0"}}, "cannot hold the character"),
        ({"end": {"value": "VCARD"}}, "cannot be called"),
        ({"a:b": {"value": "x"}}, "cannot be a name"),
        ({"n": {"value": "x"}}, "is a list"),
        ({"tel": {"params": {"x": ['"']}, "value": "x"}}, "cannot hold the character"),
        ({"tel": {"valu": "x"}}, "expected a property"),
    ],
)
def test_what_the_format_cannot_hold_is_refused_with_its_path(saved, extra, message):
    path = saved(card("FN:A"))
    view = get("id", path)
    properties(view).append(extra)
    report = refusal("run", "-e", "id", "put", "-", path, input=json.dumps(view))
    assert message in report and ", at vcard/" in report


def test_a_new_calendar():
    event = [{"rrule": {"value": "FREQ=WEEKLY;BYDAY=MO,TU"}}, {"summary": {"value": "a;b"}}]
    view = [{"vcalendar": {"*": [{"version": {"value": "2.0"}}, {"vevent": {"*": event}}]}}]
    assert output("run", "-e", "id", "create", "-", input=json.dumps(view)).decode().split(
        "\r\n"
    ) == [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "BEGIN:VEVENT",
        "RRULE:FREQ=WEEKLY;BYDAY=MO,TU",
        r"SUMMARY:a\;b",
        "END:VEVENT",
        "END:VCALENDAR",
        "",
    ]


def test_a_parameter_with_no_value(saved):
    path = saved(card("TEL;some words;HOME:1", version="2.1"))
    assert put("id", get("id", path), path) == path.read_bytes()


def test_spaces_between_quoted_types_are_layout(saved):
    path = saved(card('TEL;TYPE="home , voice":1', version="4.0"))
    assert properties(get("id", path))[1]["tel"]["params"] == {"type": ["home", "voice"]}


def test_a_legacy_card_cannot_become_version_4_with_its_accents(saved):
    path = saved(card("FN:Ren\udce9e", version="2.1"))
    view = get("id", path)
    properties(view)[0]["version"]["value"] = "4.0"
    message = refusal("run", "-e", "id", "put", "-", path, "--no-verify", input=json.dumps(view))
    assert "vCard 4.0 must be UTF-8, and this file is Windows-1252" in message


def test_a_bare_parameter_takes_its_name_when_it_gets_a_second_value(saved):
    path = saved(card("KEY;BASE64:AAAA", "", version="2.1"))
    view = get("id", path)
    properties(view)[1]["key"]["params"]["encoding"] = ["base64", "b"]
    assert b"KEY;ENCODING=BASE64,b:" in put("id", view, path)


def test_a_space_after_a_removed_group_does_not_become_a_fold(saved):
    path = saved(card("NOTE:a", "item1. TEL:1"))
    view = get("id", path)
    del properties(view)[2]["tel"]["group"]
    assert put("id", view, path) == card("NOTE:a", "TEL:1")


def test_a_folded_name_is_not_taken_for_more_base64(saved):
    path = saved(card("KEY;ENCODING=BASE64:AAAA", "BBBB", "NO", " TE:a"))
    key, note = properties(get("id", path))[1:]
    assert (key["key"]["value"], note["note"]["value"]) == ("AAAABBBB", "a")
