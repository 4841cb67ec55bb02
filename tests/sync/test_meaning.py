"""What merges as one value, what follows from what, and what each format takes."""

import re

import pytest
from command import get
from synced_files import (
    CARDS,
    EVENTS,
    LINKS,
    Files,
    calendar,
    card,
    event,
    lines,
    link,
    marks,
    synced,
)

MEETING = event("UID:m", "DTSTART:20250101T100000", "DTEND:20250101T110000", "SUMMARY:Meet")
SERIES = event("UID:r", "DTSTART:20250106T100000", "SUMMARY:Standup", "RRULE:FREQ=WEEKLY")
MOVED = event("UID:r", "RECURRENCE-ID:20250113T100000", "DTSTART:20250113T150000", "SUMMARY:Late")
ZONE = lines("BEGIN:VTIMEZONE", "TZID:Europe/Berlin", "X-RULES:cet", "END:VTIMEZONE")


def with_lines(component, *properties):
    return re.sub("(?=END:V[A-Z]*\r\n$)", lines(*properties), component)


def test_start_and_end_merge_as_one_value(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(MEETING), "b.ics")
    files.replace("a.ics", "DTSTART:20250101T10", "DTSTART:20250101T08")
    files.replace("b.ics", "T110000", "T150000")
    before = files["a.ics"], files["b.ics"]
    (conflict,) = files.sync(status=1)["conflicts"]
    assert conflict["place"].startswith("time of") and (files["a.ics"], files["b.ics"]) == before
    files.sync("--prefer", "b")
    assert lines("DTSTART:20250101T100000", "DTEND:20250101T150000") in files["a.ics"]


@pytest.mark.parametrize(
    "old, new, expected",
    [
        ("11:00 AM", "12:00 PM", "DTEND;TZID=Europe/Berlin:20250106T120000"),
        ("2025-01-06", "2025-01-09", "DTSTART;TZID=Europe/Berlin:20250109T100000\r\nDURATION:PT1H"),
        ("10:00 AM", "9:00 AM", "DTEND;TZID=Europe/Berlin:20250106T110000"),
    ],
)
def test_a_time_from_a_table_is_in_the_events_zone(tmp_path, old, new, expected):
    zoned = event(
        "UID:z", "DTSTART;TZID=Europe/Berlin:20250106T100000", "DURATION:PT1H", "SUMMARY:Z"
    )
    files = synced(tmp_path, "a.ics", calendar(zoned, EVENTS), "b.csv")
    files["b.csv"] = re.sub(
        "^Z,.*", lambda row: row[0].replace(old, new), files["b.csv"], flags=re.M
    )
    files.sync()
    assert expected in files["a.ics"] and len(re.findall("DTEND|DURATION", files["a.ics"])) == 1


@pytest.mark.parametrize(
    "ours", ["", SERIES.replace("0106T10", "0107T09"), with_lines(SERIES, "EXDATE:20250113T100000")]
)
@pytest.mark.parametrize("winner", "ab")
def test_a_series_and_its_overrides_merge_as_one(tmp_path, ours, winner):
    files = synced(tmp_path, "a.ics", calendar(SERIES, EVENTS), "b.ics")
    texts = {"a": calendar(ours, EVENTS), "b": calendar(SERIES, MOVED, EVENTS)}
    files["a.ics"], files["b.ics"] = texts.values()
    assert len(files.sync(status=1)["conflicts"]) == 1
    assert [files["a.ics"], files["b.ics"]] == list(texts.values())
    files.sync("--prefer", winner)
    views = [
        sorted(
            map(repr, (sorted(e.items()) for e in get("calendars.fcl", tmp_path / name)["events"]))
        )
        for name in files.names
    ]
    assert views[0] == views[1] and files[f"{winner}.ics"] == texts[winner]


def test_a_series_keeps_the_edits_that_are_not_about_its_dates(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(SERIES, EVENTS), "b.ics")
    files["a.ics"] = calendar(with_lines(SERIES.replace("T10", "T09"), "DESCRIPTION:cake"), EVENTS)
    files["b.ics"] = calendar(SERIES, MOVED, EVENTS)
    files.sync("--prefer", "b")
    assert all("cake" in files[name] and "Late" in files[name] for name in files.names)


def test_an_alarm_and_an_attendee_both_arrive(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(MEETING), "b.ics")
    files["a.ics"] = calendar(with_lines(MEETING, "BEGIN:VALARM", "TRIGGER:-PT5M", "END:VALARM"))
    files["b.ics"] = calendar(with_lines(MEETING, "ATTENDEE:mailto:b@x"))
    files.sync()
    for name in files.names:
        assert re.search(
            "ATTENDEE.*BEGIN:VALARM\r\nTRIGGER:-PT5M\r\nEND:VALARM\r\nEND", files[name], re.S
        )


@pytest.mark.parametrize(
    "modified, expected",
    [("20200101T000000Z", "20270115T080000Z"), ("20300101T000000Z", "20300101T000001Z")],
)
def test_a_changed_event_says_that_it_is_newer(tmp_path, modified, expected):
    files = synced(
        tmp_path,
        "a.ics",
        calendar(with_lines(MEETING, "SEQUENCE:2", f"LAST-MODIFIED:{modified}")),
        "b.ics",
    )
    files.replace("a.ics", "SUMMARY:Meet\r\nSEQUENCE:2", "SUMMARY:Met\r\nSEQUENCE:7")
    ours = files["a.ics"]
    files.sync()
    assert (files["a.ics"], files["b.ics"]) == (ours, ours.replace(modified, expected))


@pytest.mark.parametrize("name", ["TRANSP", "ORGANIZER", "X-BUSY"])
def test_a_property_that_occurs_once_is_never_doubled(tmp_path, name):
    texts = [
        calendar(with_lines(MEETING, f"CREATED:2024010{n}T000000Z", f"{name}:v{n}")) for n in "12"
    ]
    files = Files(tmp_path, a_ics=texts[0], b_ics=texts[1])
    assert len(files.sync(status=1)["conflicts"]) == 1
    assert [files["a.ics"], files["b.ics"]] == texts


def test_todos_sync_and_a_zone_goes_where_it_is_needed(tmp_path):
    files = Files(tmp_path, a_ics=calendar(ZONE, EVENTS), b_ics=calendar(EVENTS), c_csv=None)
    assert files.convert("a.ics", "c.csv").sync()["changes"] == []
    table = files["c.csv"]
    task = event("UID:t", "SUMMARY:Pack", "DUE;TZID=Europe/Berlin:20250301T100000", kind="VTODO")
    files["a.ics"] = calendar(ZONE, EVENTS, task)
    files.sync()
    assert "DUE;TZID" in files.record_with("b.ics", "Pack") and ZONE in files["b.ics"]
    files.replace("b.ics", "Pack", "Unpack")
    files.sync()
    assert "Unpack" in files["a.ics"] and files["c.csv"] == table


@pytest.mark.parametrize(
    "full, expected", [("Ada Quill", "Ada Stone"), ("Quill\\, Ada", "Stone\\, Ada"), ("Mum", "Mum")]
)
def test_a_full_name_follows_its_parts_if_it_was_made_from_them(tmp_path, full, expected):
    ada = card("Ada Quill", "TEL:100").replace("FN:Ada Quill", f"FN:{full}")
    files = synced(tmp_path, "a.vcf", ada + CARDS, "b.csv")
    files.replace("b.csv", "Quill", "Stone")
    files.sync()
    assert lines(f"FN:{expected}", "N:Stone;Ada;;;") in files["a.vcf"]


@pytest.mark.parametrize("theirs", ["Ada Stone", "Ida Stone"])
def test_the_parts_of_a_name_merge_as_one_value(tmp_path, theirs):
    files = synced(tmp_path, "a.vcf", card("Ada Quill", "UID:1"), "b.vcf")
    files["a.vcf"], files["b.vcf"] = card("Eve Quill", "UID:1"), card(theirs, "UID:1")
    assert len(files.sync(status=1)["conflicts"]) == 1
    files.sync("--prefer", "a")
    assert files["a.vcf"] == files["b.vcf"] == card("Eve Quill", "UID:1")


def test_an_end_spelt_as_a_duration_is_no_change(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(MEETING), "b.ics")
    files.replace("a.ics", "DTEND:20250101T110000", "DURATION:PT1H")
    files.replace("b.ics", "T110000", "T150000")
    files.sync()
    assert "DTEND:20250101T150000" in files["a.ics"] and "DURATION" not in files["a.ics"]


def test_overrides_follow_their_series_through_new_identifiers(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(SERIES, MOVED, EVENTS), "b.ics")
    like_the_old = MOVED.replace("ID:20250113", "ID:20250120")
    changed = MOVED.replace("20250113T15", "20250301T08").replace("Late", "Early")
    files["a.ics"] = calendar(SERIES, like_the_old, EVENTS, changed).replace("UID:", "UID:new")
    files.sync()
    assert "RECURRENCE-ID:20250113" in files.record_with("b.ics", "Early")
    assert "RECURRENCE-ID:20250120" in files.record_with("b.ics", "Late")
    assert files["b.ics"].count("UID:r") == 3 and "UID:new" not in files["b.ics"]


def test_colleagues_with_one_given_name_are_in_doubt(tmp_path):
    files = synced(tmp_path, "a.vcf", card("Ines Quill", "ORG:Looms", "TEL:1") + CARDS, "b.vcf")
    files["a.vcf"] = card("Ines Rossi", "ORG:Looms", "TEL:2") + CARDS
    files.run()
    assert "Quill" in files["b.vcf"] and "Rossi" in files["b.vcf"]


def test_phones_merge_one_by_one(tmp_path):
    files = synced(
        tmp_path, "a.vcf", card("Ada Quill", "UID:1", "TEL;TYPE=CELL:1", "TEL:2"), "b.vcf"
    )
    files["a.vcf"] = card("Ada Quill", "UID:1", "TEL;TYPE=CELL:5", "TEL:2", "TEL;TYPE=FAX:7 7")
    files["b.vcf"] = card("Ada Quill", "UID:1", "TEL;TYPE=CELL:1", "TEL;TYPE=FAX:7-7")
    files.sync()
    for name in files.names:
        assert re.findall("TEL.*:(.*)\r", files[name]) == ["5", "7 7"]


def test_a_table_that_is_exported_in_another_layout_deletes_nothing(tmp_path):
    book = card("Ada Quill", "TEL:1", "CATEGORIES:friends", "EMAIL;TYPE=WORK:a@x") + CARDS
    files = synced(tmp_path, "a.vcf", book, "b.csv")
    files.convert("a.vcf", "b.csv", "--to", "thunderbird").sync()
    assert files["a.vcf"] == book


def test_dates_and_separators_go_where_they_can_be_held(tmp_path):
    files = Files(tmp_path, a_html=marks(LINKS), b_json=None, Bookmarks=None, d_xbel=None)
    for name in files.names[1:]:
        files.convert("a.html", name)
    files.sync()
    files["a.html"] = marks(
        LINKS, "<HR>\n", link("New", "https://n.example/", 'ADD_DATE="1600000000"')
    )
    files.sync()
    assert "place-separator" in files["b.json"] and "1600000000000000" in files["b.json"]
    assert re.search('<separator.*added="2020-09-13T12:26:40Z"', files["d.xbel"], re.S)
    assert "13244473600000000" in files["Bookmarks"]
    files.replace("Bookmarks", '"New"', '"Newer"')
    files.sync()
    assert "<HR>" in files["a.html"] and "Newer" in files["a.html"]


def test_a_record_that_cannot_be_written_blocks_no_other(tmp_path):
    files = Files(tmp_path, a_vcf=CARDS, b_csv=None)
    files.convert("a.vcf", "b.csv", "--to", "outlook")
    (tmp_path / "b.csv").write_bytes(files["b.csv"].replace("Zoe", "Zo\u00eb").encode("cp1252"))
    files.replace("a.vcf", "Zoe", "Zo\u00eb")
    files.sync()
    files.replace("a.vcf", "Xena", "\u65e5\u672c")
    files.replace("a.vcf", "TEL:901", "TEL:555")
    files["a.vcf"] += card("\u0416 Ko", "UID:k") + card("Bo Ray", "UID:b")
    for _ in range(2):
        unwritten = files.sync(status=1)["unwritten"]
        assert len(unwritten) == 2 and "\u65e5\u672c" in unwritten[0] and "\u0416" in unwritten[1]
        table = (tmp_path / "b.csv").read_bytes()
        assert b"555" in table and b"Ray" in table and b"Xena" in table
        assert "\u65e5\u672c" in files["a.vcf"] and "\u0416" in files["a.vcf"]
    files["b.csv"] = table.decode("cp1252")
    files.sync()
    assert "\u65e5\u672c" in files["b.csv"] and "\u0416" in files["b.csv"]


def test_a_zone_that_two_files_define_differently_is_named(tmp_path):
    def zoned(offset, name):
        rules = lines("BEGIN:STANDARD", f"TZOFFSETTO:{offset}", "END:STANDARD")
        zone = lines("BEGIN:VTIMEZONE", "TZID:Custom") + rules + lines("END:VTIMEZONE")
        return calendar(zone, event(f"UID:{name}", "DTSTART;TZID=Custom:20250101T100000"))

    for offset, notes in [("+0100", 0), ("-0500", 2)]:
        (place := tmp_path / offset).mkdir()
        files = Files(place, **{"a.ics": zoned("+0100", "a"), "b.ics": zoned(offset, "b")})
        assert sum("differently" in note for note in files.sync()["notes"]) == notes


def test_what_a_table_cannot_show_of_a_series_is_noted(tmp_path):
    series = with_lines(SERIES, "EXDATE:20250120T100000", "DESCRIPTION:Team")
    files = synced(tmp_path, "a.ics", calendar(series, MOVED, EVENTS), "b.csv")
    files.drop_lines("b.csv", "Late")
    files.replace("b.csv", "2025-01-06,10:00 AM", "2025-01-06,9:00 AM")
    notes = " ".join(files.sync()["notes"])
    assert "That occurrence is back" in notes and "cancelled occurrences" in notes


def test_columns_that_are_not_carried_are_named(tmp_path):
    table = "First Name,Last Name,E-mail Address,Spouse\nAnn,Lee,a@x.org,Bob\n"
    files = synced(tmp_path, "a.csv", table, "b.csv")
    files.replace("a.csv", "Bob", "Robert")
    assert "Spouse" in files.sync()["notes"][0]


def test_a_header_with_no_rows_keeps_its_spelling(tmp_path):
    header = "SUBJECT,Start Date,Start Time,End Date,End Time\r\n"
    files = Files(tmp_path, **{"a.ics": calendar(MEETING), "b.csv": header})
    files.sync()
    assert files["b.csv"].startswith(header + "Meet,")


def test_an_email_typed_over_another_is_not_doubled(tmp_path):
    emails = [f"EMAIL:a{n}@x.org" for n in "123"]
    book = card("Ann Lee", "UID:1", *emails) + CARDS
    files = synced(tmp_path, "a.vcf", book, "b.csv", "--to", "thunderbird")
    files.replace("b.csv", "a2@", "a3@")
    files.sync()
    assert files["a.vcf"] == book.replace("EMAIL:a2@x.org\r\n", "")
