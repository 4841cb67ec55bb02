"""Which record is which: by identifiers, by evidence, and in doubt."""

import json
import os
import re
import subprocess

import pytest
from command import FOCAL, SHARED, get, run
from synced_files import (
    CARDS,
    EVENTS,
    LINKS,
    Files,
    calendar,
    card,
    event,
    folder,
    link,
    marks,
    synced,
)

ADA = card("Ada Quill", "UID:ada", "TEL:100", "X-SECRET:ada")
INTERVIEW = event(
    "UID:job",
    "DTSTART:20250611T190000",
    "SUMMARY:Job interview",
    "RRULE:FREQ=WEEKLY",
    "ATTENDEE:mailto:hr@x",
)


@pytest.mark.parametrize("case", sorted(SHARED.glob("cases/sync/*.sh")), ids=lambda path: path.stem)
def test_shared_case(case):
    result = subprocess.run(["bash", case], env={**os.environ, "FOCAL": FOCAL}, capture_output=True)
    assert result.returncode == 0, (result.stdout + result.stderr).decode()


@pytest.mark.parametrize("other", ["Bookmarks", "b.json", "b.plist"])
def test_a_link_with_the_same_identifier_is_the_same_whatever_else_changed(tmp_path, other):
    news = link("News", "https://old.example/", 'ICON="data:i" TAGS="t"') + "<DD>a note\n"
    options = ["--to", "safari-xml"] if other == "b.plist" else []
    files = synced(tmp_path, "a.html", marks(news, LINKS), other, *options)
    files.replace(other, "News", "Weather")
    files.replace(other, "old.example", "sky.test")
    assert files.sync()["notes"] == []
    assert files["a.html"] == marks(news, LINKS).replace("News", "Weather").replace(
        "old.example", "sky.test"
    )


def test_two_identifiers_are_two_records_however_alike(tmp_path):
    files = synced(tmp_path, "a.vcf", ADA + CARDS, "b.vcf")
    files["a.vcf"] = card("Ada Quill", "UID:other", "TEL:100") + CARDS
    files.sync()
    assert "UID:other" in files["b.vcf"] and "SECRET" not in files["b.vcf"]


def test_hidden_data_follows_the_identifier_and_not_the_content(tmp_path):
    one, two = (link(name, f"https://{name}.example/", f'ICON="{name}"') for name in ("p", "q"))
    files = synced(tmp_path, "a.html", marks(one, two, LINKS), "Bookmarks")
    swapped = {"p": "q", "q": "p"}
    files["Bookmarks"] = re.sub(
        r'(?<=["/])[pq](?=[".])', lambda m: swapped[m[0]], files["Bookmarks"]
    )
    files.sync()
    assert re.findall(r'//(\w)\.example/" ICON="(\w)"', files["a.html"]) == [("q", "p"), ("p", "q")]


@pytest.mark.parametrize(
    "export",
    [lambda text: re.sub("UID:.*\n", "", text), lambda text: text.replace("UID:", "UID:new")],
)
def test_an_export_with_other_identifiers_leaves_the_other_file_its_own(tmp_path, export):
    files = synced(tmp_path, "a.vcf", ADA + CARDS, "b.vcf")
    files["b.vcf"] = export(CARDS + ADA.replace("TEL:100", "TEL:100\r\nTEL:101"))
    files.sync()
    assert files["a.vcf"] == ADA.replace("TEL:100", "TEL:100\r\nTEL:101") + CARDS
    expected = files["b.vcf"].replace("TEL:900", "TEL:777")
    files.replace("a.vcf", "TEL:900", "TEL:777")
    files.sync()
    assert files["b.vcf"] == expected


def test_an_override_gets_the_identifier_that_its_series_has_in_that_file(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(INTERVIEW, EVENTS), "b.ics")
    files.replace("b.ics", "UID:", "UID:new-")
    files.sync()
    moved = event("UID:job", "RECURRENCE-ID:20250618T190000", "DTSTART:20250619T190000")
    files["a.ics"] = calendar(INTERVIEW, moved, EVENTS)
    files.sync()
    assert "UID:new-job" in files.record_with("b.ics", "RECURRENCE-ID")


def test_identifiers_that_were_handed_out_anew_are_not_believed(tmp_path):
    def xbel(*numbers):
        items = (
            f'<bookmark id="{place}" href="https://l{n}.example/"><title>L{n}</title></bookmark>'
            for place, n in enumerate(numbers, 1)
        )
        return f'<xbel version="1.0">{"".join(items)}</xbel>'

    icons = [link(f"L{n}", f"https://l{n}.example/", f'ICON="{n}"') for n in range(1, 5)]
    files = Files(tmp_path, a_html=marks(*icons), b_xbel=xbel(1, 2, 3, 4))
    files.sync()
    files["b.xbel"] = xbel(1, 3, 4)
    files.sync()
    assert files["a.html"] == marks(icons[0], *icons[2:])


def test_an_identifier_that_focal_made_stays_and_is_its_rows_alone(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(EVENTS), "b.csv")
    files["b.csv"] += "Dentist,2025-03-01,10:00 AM,,,False,,,False\r\n" * 2
    files.sync()
    before = re.findall("UID:.*", files["a.ics"])
    files["b.csv"] = files["b.csv"].replace("2025-03-01", "2025-03-03", 1)
    files.sync()
    assert re.findall("UID:.*", files["a.ics"]) == before and len(set(before)) == 5
    assert "20250303" in files["a.ics"]


def test_a_new_row_inherits_nothing_from_a_deleted_one(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(EVENTS, INTERVIEW), "b.csv")
    files.drop_lines("b.csv", "interview")
    files["b.csv"] += "Dinner,2025-12-24,7:00 PM,,,False,,,False\r\n"
    (note,) = files.sync()["notes"]
    assert "Job interview" in note and "Dinner" in note
    assert "Dinner" in files["a.ics"] and not re.search("ATTENDEE|RRULE|UID:job", files["a.ics"])


def test_a_new_event_inherits_no_column_from_a_deleted_row(tmp_path):
    table = "Subject,Start Date,Mine\r\n" + "".join(f"E{n},2025-02-0{n},x{n}\r\n" for n in "123")
    files = Files(tmp_path, a_csv=table, b_ics=calendar())
    files.sync()
    files.replace(
        "b.ics",
        files.record_with("b.ics", "E2"),
        event("UID:n", "DTSTART;VALUE=DATE:20250202", "SUMMARY:E2b").strip(),
    )
    files.sync()
    assert "E2b" in files["a.csv"] and "x2" not in files["a.csv"]


@pytest.mark.parametrize(
    "new", [card("Bob Ray", "TEL:100"), card("Ada Quill", "EMAIL:other@x.example")]
)
@pytest.mark.parametrize("answer", ["same", "a", "b"])
def test_in_doubt_both_are_kept_until_someone_says(tmp_path, new, answer):
    files = synced(tmp_path, "a.vcf", ADA + CARDS, "b.csv")
    files["new.vcf"] = CARDS + new
    files.convert("new.vcf", "b.csv")
    for _ in range(2):
        (conflict,) = files.sync(status=1)["conflicts"]
        assert (conflict["number"], conflict["doubt"]) == ("1", "yes")
        assert files["a.vcf"].startswith(ADA + CARDS) and files["a.vcf"].count("BEGIN") == 5
    files.sync("--choose", f"1={answer}")
    count = 5 if answer == "a" else 4
    assert [len(get("addresses.fcl", tmp_path / name)) for name in files.names] == [count] * 2
    assert ("SECRET" in files["a.vcf"]) == (answer != "b")
    assert files["a.vcf"].startswith(ADA) == (answer == "a")
    assert files.sync()["changes"] == []


def test_deleting_the_seeming_double_in_a_doubt_loses_neither(tmp_path):
    files = synced(tmp_path, "a.vcf", ADA + CARDS, "b.csv")
    files.replace("b.csv", "Ada,,Quill", "Bob,,Ray")
    files.sync(status=1)
    files["a.vcf"] = ADA + CARDS
    for _ in range(2):
        files.sync(status=1)
    assert "Ada" in files["a.vcf"] and "Bob" in files["b.csv"]


def test_which_of_two_equal_rows_was_deleted_is_a_doubt(tmp_path):
    twins = (event(f"UID:{uid}", "DTSTART:20250106T100000", "SUMMARY:Party") for uid in "pq")
    files = synced(tmp_path, "a.ics", calendar(*twins, EVENTS), "b.csv")
    rows = files["b.csv"].splitlines(True)
    files["b.csv"] = "".join(rows[:1] + rows[2:])
    assert files.sync(status=1)["conflicts"][0]["doubt"] and files["a.ics"].count("Party") == 2
    files.replace("a.ics", files.record_with("a.ics", "UID:p") + "\r\n", "")
    files.sync()
    assert files["a.ics"].count("Party") == files["b.csv"].count("Party") == 1


@pytest.mark.parametrize(
    "ours, theirs",
    [
        (card("Ada Quill", "TEL:+1 555 0100"), card("ADA QUILL", "TEL:001 (555) 01-00")),
        (card("Zo\u00eb Stra\u00dfe", "EMAIL:Z@X.org"), card("Zoe\u0308 STRASSE", "EMAIL:z@x.org")),
    ],
)
def test_two_spellings_of_a_card_are_one_and_each_file_keeps_its_own(tmp_path, ours, theirs):
    files = Files(tmp_path, a_vcf=ours, b_vcf=theirs)
    assert files.sync()["changes"] == []
    files.replace("a.vcf", "END:VCARD", "NOTE:n\r\nEND:VCARD")
    files.sync()
    assert files["b.vcf"] == theirs.replace("END:VCARD", "NOTE:n\r\nEND:VCARD")


@pytest.mark.parametrize(
    "ours, theirs, count",
    [
        ("HTTP://Example.ORG:80", "http://example.org/", 1),
        (
            "https://m\u00fcnchen.example/a b/./\u00e9/",
            "https://xn--mnchen-3ya.example/a%20b/%C3%A9",
            1,
        ),
        ("https://example.org/a/../b?q=%7e", "https://example.org/b?q=~", 1),
        ("https://example.org/A", "https://example.org/a", 2),
        ("https://example.org/a%2Fb", "https://example.org/a/b", 2),
        ("https://example.org:8443/", "https://example.org/", 2),
    ],
)
def test_urls_are_compared_as_browsers_spell_them(tmp_path, ours, theirs, count):
    files = Files(tmp_path, a_html=marks(link("T", ours)), b_html=marks(link("T", theirs)))
    files.sync()
    assert files["a.html"].count("HREF") == files["b.html"].count("HREF") == count


@pytest.mark.parametrize(
    "father, son",
    [(["UID:1"], ["UID:2"]), (["BDAY:1950-01-01"], ["BDAY:1980-05-05"])],
)
def test_namesakes_stay_apart_on_a_first_run(tmp_path, father, son):
    files = Files(
        tmp_path,
        a_vcf=card("John Smith", "TEL:1", "NOTE:old", *father),
        b_vcf=card("John Smith", "TEL:1", "EMAIL:j@x", *son),
    )
    assert "both are kept" in files.sync()["notes"][1]
    assert "EMAIL" not in files.record_with("a.vcf", "NOTE")


def test_a_folder_is_known_by_its_name_before_its_contents(tmp_path):
    two = link("A", "https://a.example/") + link("B", "https://b.example/")
    new = link("C", "https://c.example/", 'ADD_DATE="5"')
    files = synced(tmp_path, "a.html", marks(folder("In", two), folder("Done"), LINKS), "b.html")
    files["a.html"] = marks(folder("In"), folder("Done", two), LINKS)
    files["b.html"] = marks(folder("In", two, new), folder("Done"), LINKS)
    files.sync()
    for name in files.names:
        first = get("bookmarks.fcl", tmp_path / name)["contents"][0]["folder"]
        assert [item["link"]["name"] for item in first["contents"]] == ["C"]


TABLE = "name,tel,secret\nAda,11,a\nBo,22,b\nCy,33,c\n"


def test_place_alone_pairs_no_records_of_a_users_lens(tmp_path):
    files = Files(tmp_path, a_csv=TABLE, b_csv=TABLE)
    lens = ["-e", "Csv.columns {name, tel}"]
    files.sync(*lens)
    files.replace("a.csv", "Bo,22,b", "Xu,97,x")
    files.sync(*lens)
    assert files["b.csv"] == TABLE.replace("Bo,22,b", "Xu,97,")


@pytest.mark.parametrize(
    "row, is_noted", [({"name": "Xu", "tel": "97"}, True), ({"name": "Xu", "tel": "22"}, False)]
)
def test_a_put_notes_hidden_data_that_goes_to_an_unrelated_record(tmp_path, row, is_noted):
    (tmp_path / "a.csv").write_text(TABLE)
    view = get("Csv.columns {name, tel}", tmp_path / "a.csv")
    view[1] = row
    result = run(
        "run",
        "-e",
        "Csv.columns {name, tel}",
        "put",
        "-",
        tmp_path / "a.csv",
        input=json.dumps(view),
    )
    assert f"Xu,{row['tel']},b".encode() in result.stdout
    assert (b"Xu" in result.stderr and b"Bo" in result.stderr) == is_noted


def test_an_email_that_a_family_shares_passes_nothing_on(tmp_path):
    ann = card("Ann Lee", "UID:1", "EMAIL:lees@x.org", "TEL:111", "X-SECRET:ann")
    files = synced(tmp_path, "a.vcf", ann + CARDS, "b.csv")
    files["b.csv"] = files["b.csv"].replace("Ann", "Bob").replace("Lee", "Roy").replace("111", "9")
    assert len(files.sync(status=1)["conflicts"]) == 1
    assert "X-SECRET" not in files.record_with("a.vcf", "Bob")


@pytest.mark.parametrize("row", [1, 2])
def test_two_cards_that_are_said_to_be_one_keep_what_each_had(tmp_path, row):
    twins = card("Ann Lee", "UID:1", "TEL:1", "X-A:1") + card("Ann Lee", "UID:2", "TEL:1", "X-B:2")
    files = synced(tmp_path, "a.vcf", twins + CARDS, "b.csv")
    rows = files["b.csv"].splitlines(True)
    files["b.csv"] = "".join(rows[:row] + rows[row + 1 :])
    files.sync(status=1)
    files.sync("--choose", "1=same")
    kept = files.record_with("a.vcf", "Ann")
    assert "X-A:1" in kept and "X-B:2" in kept


def test_a_row_in_the_place_of_another_does_not_take_its_edits(tmp_path):
    files = synced(tmp_path, "a.csv", "sku,name,n\n1,nut,5\n2,bolt,5\n3,pin,7\n", "b.csv")
    files.replace("a.csv", "1,nut", "9,washer")
    files.replace("b.csv", "nut,5", "nut,99")
    files.sync(status=1)
    assert "washer,99" not in files["a.csv"] + files["b.csv"]


def test_the_archive_is_found_when_a_file_is_left_out_or_added(tmp_path):
    files = synced(tmp_path, "a.vcf", ADA + CARDS, "b.vcf")
    files["a.vcf"], files["c.vcf"] = CARDS, ""
    files.sync("c.vcf")
    assert files["a.vcf"] == files["b.vcf"] == CARDS and "Ada" not in files["c.vcf"]
    assert "c.vcf" in files.refusal()


def test_a_link_that_takes_the_place_of_its_double_keeps_its_hidden_data(tmp_path):
    namesake = link("Maps", "https://maps.example/1", ' TAGS="other"')

    def book(first, second):
        return marks(
            folder("One", first, namesake, LINKS), folder("Two", second, link("X", "https://x/"))
        )

    old = link("Maps", "https://maps.example/1", ' ICON="kept"')
    files = synced(tmp_path, "a.html", book(old, ""), "b.html")
    files["b.html"] = book("", link("Maps", "https://elsewhere.example/"))
    files.sync(status=1)
    files.sync("--choose", "1=same")
    assert files["a.html"] == book("", old.replace("maps.example/1", "elsewhere.example/"))


def notes_of(report):
    return "\n".join(report["notes"])


def doubts_of(report):
    return [conflict["number"] for conflict in report["conflicts"] if conflict.get("doubt")]


def nameless(*cards):
    return "".join(cards) + re.sub("UID:.*\n", "", CARDS)


def test_the_answer_same_does_not_bring_back_what_another_file_removed(tmp_path):
    files = synced(tmp_path, "a.vcf", nameless(card("Ada Quill", "TEL:1", "X-OLD:1")), "b.vcf")
    files["a.vcf"] = nameless(card("Ada Quill", "TEL:1"))
    files["b.vcf"] = nameless(card("Bo Stone", "TEL:1", "X-OLD:1"))
    files.sync(status=1)
    files.sync("--choose", "1=same")
    assert files["a.vcf"] == files["b.vcf"] == nameless(card("Bo Stone", "TEL:1"))


def test_a_match_is_noted_if_another_would_have_done(tmp_path):
    old = card("Ada Quill", "TEL:1", "TEL:2", "EMAIL:ada@x")
    files = synced(tmp_path, "a.vcf", nameless(old), "b.vcf")
    renamed = card("Bo Stone", "TEL:1", "TEL:2", "EMAIL:ada@x")
    files["b.vcf"] = nameless(card("Ada Quill", "TEL:1", "TEL:3"), renamed)
    assert "on little evidence" in notes_of(files.sync())


def test_a_card_is_known_by_its_photo(tmp_path):
    photo = "PHOTO;ENCODING=b;TYPE=PNG:aGVsbG8="
    files = synced(tmp_path, "a.vcf", nameless(card("Ada Quill", photo)), "b.vcf")
    files["b.vcf"] = nameless(card("Bo Quill", photo, "TEL:1"))
    assert "removed" not in [change["kind"] for change in files.sync()["changes"]]


def test_an_edit_of_one_of_two_equal_rows_is_noted(tmp_path):
    twins = [card("Ada Quill", f"UID:{n}", "TEL:1", f"X-SECRET:{n}") for n in "12"]
    files = synced(tmp_path, "a.vcf", "".join(twins) + CARDS, "b.csv")
    files["b.csv"] = files["b.csv"].replace("Quill", "Stone", 1)
    assert "more than once" in notes_of(json.loads(files.run("--json").stdout))


def test_equal_cards_under_new_identifiers_are_not_told_apart_in_silence(tmp_path):
    twins = [card("Ada Quill", f"UID:{n}", "TEL:1") for n in "12"]
    files = synced(tmp_path, "a.vcf", "".join(twins) + CARDS, "b.vcf")
    files.replace("b.vcf", "UID:", "UID:new-")
    assert "under new identifiers" in notes_of(files.sync())
    files["b.vcf"] = (twins[0] + CARDS).replace("UID:", "UID:newer-")
    assert doubts_of(files.sync(status=1))


def test_two_doubts_about_one_row_can_be_answered_together(tmp_path):
    one, two = (card("Ada Quill", f"TEL:{n}") for n in "12")
    files = synced(tmp_path, "a.vcf", nameless(one, two), "b.vcf")
    files["b.vcf"] = nameless() + card("Ada Quill", "TEL:3")
    assert doubts_of(files.sync(status=1)) == ["1", "2"]
    files.sync("--choose", "1=same", "--choose", "2=a")
    assert all("TEL:2" in files[name] and "TEL:1" not in files[name] for name in files.names)


def test_each_file_that_puts_a_record_in_doubt_is_asked_about(tmp_path):
    book = nameless(card("Ada Quill", "TEL:1"))
    files = Files(tmp_path, a_vcf=book, b_vcf=book, c_vcf=book)
    files.sync()
    files.replace("a.vcf", card("Ada Quill", "TEL:1"), card("Bo Stone", "TEL:1"))
    files.replace("b.vcf", card("Ada Quill", "TEL:1"), card("Chen Berg", "TEL:1"))
    assert len(doubts_of(files.sync(status=1))) == 2


def test_equal_folders_are_told_apart_by_what_is_in_them(tmp_path):
    files = synced(tmp_path, "a.html", marks(folder("Misc", LINKS)), "b.html")
    files["b.html"] = marks(folder("Misc"), folder("Misc", LINKS))
    assert [change["kind"] for change in files.sync()["changes"]] == ["added"]


def test_links_that_look_the_same_in_one_format_are_paired_in_order(tmp_path):
    twins = link("P", "https://p/", 'TAGS="t"'), link("P", "https://p/")
    files = Files(tmp_path, a_html=marks(*twins, LINKS), b_xbel=None)
    files["c.html"] = marks(twins[1], "<DD>first\n", twins[1], LINKS)
    files.convert("c.html", "b.xbel").sync()
    assert re.search(r'TAGS="t">P</A>\s*<DD>first', files["a.html"])


def test_an_override_follows_a_series_that_is_said_to_be_the_same(tmp_path):
    files = synced(tmp_path, "a.ics", calendar(INTERVIEW, EVENTS), "b.ics")
    renamed = INTERVIEW.replace("Job interview", "Chat").replace("T190000", "T190000\r\nLOCATION:x")
    override = event(
        "UID:job", "RECURRENCE-ID:20250618T190000", "DTSTART:20250619T190000", "SUMMARY:Late"
    )
    files["b.ics"] = calendar(EVENTS, renamed, override).replace("UID:", "UID:new-")
    files.sync(status=1)
    files.sync("--choose", "1=same")
    assert files["a.ics"].count("UID:job") == 2 and "new-" not in files["a.ics"]


def test_a_deleted_link_that_was_moved_into_a_deleted_folder_can_be_kept(tmp_path):
    news = link("News", "https://news.example/")
    book = marks(news, folder("Misc"), LINKS)
    files = Files(tmp_path, a_html=book, b_html=book, c_html=book)
    files.sync()
    files["a.html"], files["c.html"] = marks(news, LINKS), marks(folder("Misc"), LINKS)
    files["b.html"] = marks(folder("Misc", news), LINKS)
    files.sync("--prefer", "b")
    assert all(re.search("Misc.*\n<DL><p>\n.*News", files[name]) for name in files.names)


def test_a_timed_event_that_becomes_a_whole_day_loses_its_duration(tmp_path):
    visit = event("UID:v", "DTSTART:20250611T190000", "DURATION:PT90M", "SUMMARY:Visit")
    files = synced(tmp_path, "a.ics", calendar(visit, EVENTS), "b.csv")
    files["b.csv"] = re.sub(r"[78]:[03]0 PM", "", files["b.csv"]).replace("False", "True", 1)
    files.sync()
    assert "DATE:20250611" in files["a.ics"] and "PT90M" not in files["a.ics"]


def test_a_new_folder_with_the_old_name_of_a_renamed_one_is_noted(tmp_path):
    def dated(text, second):
        return text.replace("<H3>", f'<H3 ADD_DATE="{second}">')

    news = link("News", "https://news.example/")
    files = synced(tmp_path, "a.html", marks(dated(folder("Misc", LINKS), 1000), news), "b.html")
    files["b.html"] = marks(
        dated(folder("Work", LINKS), 1000),
        news,
        dated(folder("Misc"), 2000),
        dated(folder("X"), 1000),
    )
    assert "on little evidence" in notes_of(files.sync())


def meeting(*properties):
    return calendar(event("UID:m", "DTSTART:20250611T090000", *properties, "SUMMARY:M"), EVENTS)


def test_an_end_and_a_duration_that_met_on_the_first_run_hide_no_later_edit(tmp_path):
    files = Files(tmp_path, a_ics=meeting("DURATION:PT2H"), b_ics=meeting("DTEND:20250611T110000"))
    files.sync()
    files["a.ics"] = meeting("DTEND:20250611T103000")
    files["b.ics"] = meeting("DTEND:20250611T120000")
    files.sync(status=1)


def test_an_end_and_a_duration_that_disagree_on_the_first_run_are_a_conflict(tmp_path):
    files = Files(tmp_path, a_ics=meeting("DURATION:PT1H"), b_ics=meeting("DTEND:20250611T110000"))
    files.sync(status=1)


def test_a_conflict_keeps_its_number_when_both_have_deleted_an_override(tmp_path):
    override = event("UID:job", "RECURRENCE-ID:20250618T190000", "DTSTART:20250619T190000")
    files = synced(tmp_path, "a.ics", calendar(INTERVIEW, override, EVENTS), "b.ics")
    files["a.ics"] = calendar(EVENTS)
    files["b.ics"] = calendar(INTERVIEW.replace("Job interview", "Chat"), EVENTS)
    assert files.sync(status=1)["conflicts"] == files.sync(status=1)["conflicts"]


def test_a_record_in_doubt_does_not_take_the_row_of_its_double(tmp_path):
    ada, other = card("Ada Quill", "TEL:1"), card("Chen Berg", "TEL:2")
    files = synced(tmp_path, "a.vcf", nameless(ada, other, ada), "b.vcf")
    files["b.vcf"] = nameless(other, ada) + card("Ada Quill", "TEL:3")
    numbers = doubts_of(files.sync(status=1))
    files["b.vcf"] = nameless(ada, other) + card("Ada Quill", "TEL:3")
    assert doubts_of(files.sync(status=1)) == numbers and files["a.vcf"].count(ada) == 2


def test_a_row_in_doubt_is_not_joined_with_what_another_file_added(tmp_path):
    files = synced(tmp_path, "a.vcf", nameless(card("Ada Quill", "TEL:1")), "b.vcf")
    files["a.vcf"] += card("Bo Stone", "TEL:1", "TITLE:Nurse")
    files["b.vcf"] = nameless(card("Bo Stone", "TEL:1", "X-SECRET:ada"))
    assert doubts_of(files.sync(status=1))
    assert "SECRET" not in files.record_with("a.vcf", "Nurse")


def test_a_match_by_the_name_alone_is_noted(tmp_path):
    files = synced(tmp_path, "a.vcf", nameless(card("Ada Quill")), "b.vcf")
    files["b.vcf"] = nameless(card("Ada Quill", "TEL:1", "EMAIL:ada@x"))
    assert "on little evidence" in notes_of(files.sync())


def test_many_details_in_common_are_a_doubt_though_another_card_has_them_too(tmp_path):
    details = "TEL:1", "EMAIL:quills@x", "ORG:Looms"
    files = synced(
        tmp_path,
        "a.vcf",
        nameless(card("Ada Quill", *details), card("Bo Quill", *details)),
        "b.vcf",
    )
    files["b.vcf"] = nameless(card("Bo Quill", *details)) + card("Ada Berg", *details)
    assert doubts_of(files.sync(status=1))
