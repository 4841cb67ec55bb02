"""Calendars in iCalendar and CSV: their view, edits, conversion, and what sync needs of them."""

import csv
import io
import itertools
import json
import re
from datetime import date, datetime

import icalendar
import pytest
import vobject
from command import ROOT, get, output, put, refusal, run, samples

EXAMPLES = ROOT / "examples" / "calendars"
CLUB, GOOGLE, OUTLOOK = (EXAMPLES / name for name in ("club.ics", "google.csv", "outlook.csv"))
FILES = [(CLUB, 4), (GOOGLE, 3), (OUTLOOK, 2), *samples("calendars/")]
FORMATS = {".ics": "icalendar", ".csv": "csv"}
MAIN = "calendars.fcl"
HEADER = "Subject,Start Date,Start Time,End Date,End Time,All Day Event\n"
TEA = {"summary": "Tea", "start": {"date": "2024-03-04", "time": "16:00:00"}}

every_file = pytest.mark.parametrize("path, count", FILES, ids=lambda p: getattr(p, "name", None))


def events(path, *options):
    return get(MAIN, path, *options)["events"]


def saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def convert(source, target):
    """The losses, by name."""
    result = run("convert", source, target, "--force")
    report = result.stderr.decode()
    assert result.returncode == 0, report
    return {name.strip('"'): int(n) for n, name in re.findall(r"^ +(\d+)  (.*)", report, re.M)}


def in_csv_terms(event):
    clock = {key: event["start"].get(key) for key in ("date", "time")}
    return clock, [event.get(key) for key in ("summary", "location", "description", "access")]


def test_the_view():
    def berlin(day, time="19:00:00"):
        return {"date": day, "time": time, "zone": "Europe/Berlin"}

    practice, moved, tournament, call = events(CLUB)
    assert practice == {
        "uid": "practice@example.org",
        "summary": "Practice",
        "start": berlin("2024-03-05"),
        "end": berlin("2024-03-05", "21:00:00"),
        "repeats": "FREQ=WEEKLY;COUNT=10",
        "except": [berlin("2024-03-26"), berlin("2024-04-02")],
        "location": "Café Gambit, back room",
    }
    assert moved["recurrence_id"] == berlin("2024-03-12")
    assert tournament["end"] == {"date": "2024-03-31"}
    assert tournament["categories"] == ["Chess", "Travel"]
    assert (call["start"]["zone"], call["duration"], call["access"]) == (
        "UTC",
        "PT1H30M",
        "private",
    )


@every_file
def test_every_file_reads_and_comes_back(path, count):
    view = get(MAIN, path)
    assert len(view["events"]) == count
    assert put(MAIN, view, path) == path.read_bytes()


@every_file
def test_every_file_converts_there_and_back(tmp_path, path, count):
    original = events(path)
    for there in FORMATS:
        convert(path, tmp_path / f"there{there}")
        convert(tmp_path / f"there{there}", tmp_path / f"back{path.suffix}")
        back = events(tmp_path / f"back{path.suffix}")
        assert list(map(in_csv_terms, back)) == list(map(in_csv_terms, original))
        for old, new in zip(original, back):
            assert "end" not in old or old["end"].items() >= new["end"].items()
        assert there != path.suffix or back == original
    text = (tmp_path / "there.ics").read_bytes().decode()
    assert len(icalendar.Calendar.from_ical(text).walk("VEVENT")) == count
    assert len(list(csv.DictReader(io.StringIO((tmp_path / "there.csv").read_text())))) == count


def test_to_csv_and_what_is_lost(tmp_path):
    assert convert(CLUB, tmp_path / "c.csv") == {
        "calendar's name": 1,
        "to-do": 1,
        "UID": 4,
        "recurrence rule (only the first occurrence is written)": 1,
        "exceptions to a recurrence": 1,
        "changed occurrence's link to its series (it is an event apart)": 1,
        "language or other parameters of a text": 1,
        "time zone Europe/Berlin (clock times are unchanged)": 2,
        "time zone UTC (clock times are unchanged)": 1,
        "X-EXAMPLE-BOARDS": 1,
        "alarm": 1,
        "categories": 1,
    }
    assert (tmp_path / "c.csv").read_text().splitlines()[3:] == [
        'Spring open,2024-03-29,12:00 AM,2024-04-01,12:00 AM,True,"Seven rounds.',
        'Entry is free.",,False',
        "Committee call,2024-04-04,11:00 PM,2024-04-05,12:30 AM,False,,,True",
    ]
    assert convert(CLUB, tmp_path / "c.ics") == {}
    assert convert(OUTLOOK, tmp_path / "o.ics")["Required Attendees"] == 1


def test_from_csv_as_vobject_reads_it(tmp_path):
    twins = saved(tmp_path / "g.csv", GOOGLE.read_bytes() + b"Results,06/28/2024,,,,True,,,\r\n")
    assert convert(twins, tmp_path / "g.ics") == {}
    found = vobject.readOne((tmp_path / "g.ics").read_text(), validate=True).vevent_list
    assert len({event.uid.value for event in found}) == 4
    assert [(event.dtstart.value, event.getChildValue("dtend")) for event in found[:3]] == [
        (datetime(2024, 5, 30, 10), datetime(2024, 5, 30, 13)),
        (date(2024, 6, 17), date(2024, 6, 20)),
        (date(2024, 6, 28), None),
    ]


@pytest.mark.parametrize(
    "path, index, change, old, new",
    [
        (CLUB, 0, {"summary": "A; b"}, "en:Practice", "en:A\\; b"),
        (CLUB, 0, {"url": "http://example.org/"}, "BEGIN:VALARM", "URL:http://example.org/\r\n\0"),
        (CLUB, 2, {"end": {"date": "2024-04-30"}}, "DATE:20240401", "DATE:20240501"),
        (CLUB, 2, {"start": {"date": "2024-03-28"}}, "DATE:20240329", "DATE:20240328"),
        (CLUB, 2, {"categories": ["Chess"]}, "Chess,Travel", "Chess"),
        (CLUB, 3, {"start": TEA["start"]}, "20240404T230000Z", "20240304T160000"),
        (CLUB, 3, {"access": None}, "CLASS:PRIVATE\r\n", ""),
        (GOOGLE, 0, {"access": None}, "614,True", "614,False"),
        (GOOGLE, 0, {"start": TEA["start"]}, "05/30/2024,10:00 AM", "2024-03-04,4:00 PM"),
        (GOOGLE, 1, {"location": "Hut"}, "Lake Example", "Hut"),
        (OUTLOOK, 1, {"summary": "Shut"}, "Office closed", "Shut"),
        (OUTLOOK, 1, {"end": {"date": "2024-04-01"}}, "3/30/2024", "2024-04-02"),
    ],
)
def test_an_edit_changes_only_its_bytes(path, index, change, old, new):
    view = get(MAIN, path)
    edited = {**view["events"][index], **change}
    view["events"][index] = {key: value for key, value in edited.items() if value}
    expected = path.read_bytes().decode().replace(old, new.replace("\0", old))
    assert put(MAIN, view, path).decode() == expected


def test_alarms_follow_the_uid_and_new_events_get_their_own(tmp_path):
    practice, *rest = events(CLUB)
    view = {"events": [TEA, TEA, *rest, {"uid": practice["uid"], **TEA}]}
    path = saved(tmp_path / "c.ics", put(MAIN, view, CLUB))
    found = vobject.readOne(path.read_text(), validate=True).vevent_list
    assert ["valarm" in event.contents for event in found] == [False] * 5 + [True]
    assert found[0].uid.value != found[1].uid.value
    assert found[0].dtstamp.value.timestamp() == 1800000000
    view["events"][0] = {**TEA, "summary": "Coffee"}
    assert put(MAIN, view, path) == path.read_bytes().replace(b":Tea", b":Coffee", 1)
    assert b"VALARM" not in put(MAIN, {"events": [TEA, *rest]}, CLUB)


def test_a_new_row_uses_the_files_own_columns():
    view = {"events": [*events(OUTLOOK), {"summary": "Rest", "start": {"date": "2024-04-01"}}]}
    result = put(MAIN, view, OUTLOOK)
    assert result.startswith(OUTLOOK.read_bytes())
    assert list(csv.DictReader(io.StringIO(result.decode())))[-1]["All day event"] == "True"


@pytest.mark.parametrize("name", ["new.ics", "new.csv"])
def test_create(tmp_path, name):
    output("run", MAIN, "create", "-", "-o", tmp_path / name, input=json.dumps({"events": [TEA]}))
    assert events(tmp_path / name) == [TEA]
    assert (tmp_path / name).read_text().startswith("BEGIN" if name == "new.ics" else "Subject")


def test_every_calendar_of_a_file_is_shown(tmp_path):
    path = saved(tmp_path / "two.ics", CLUB.read_bytes() + CLUB.read_bytes().replace(b"@", b"2@"))
    view = get(MAIN, path)
    assert len(view["events"]) == 8
    view["events"][7]["duration"] = "PT2H"
    assert put(MAIN, view, path) == b"PT2H".join(path.read_bytes().rsplit(b"PT1H30M", 1))


@pytest.mark.parametrize(
    "path, change, message",
    [
        (GOOGLE, {"repeats": "FREQ=DAILY"}, "no place for recurrence"),
        (GOOGLE, {"start": {**TEA["start"], "zone": "UTC"}}, "no place for a time zone"),
        (GOOGLE, {"start": {"date": "2024-02-30"}}, "expected a date"),
        (CLUB, {"start": {"date": "tomorrow"}}, "expected a date"),
        (CLUB, {"end": {"date": "2024-03-05"}}, "both have a time"),
        (CLUB, {"end": TEA["start"], "duration": "PT1H"}, "not both"),
    ],
)
def test_what_a_file_cannot_hold_is_refused(path, change, message):
    view = json.dumps({"events": [{**TEA, **change}]})
    assert message in refusal("run", MAIN, "put", "-", path, input=view)


def test_a_doubtful_date_is_asked_about(tmp_path):
    path = saved(tmp_path / "e.csv", HEADER + "Tea,3/4/2024,,,,\n")
    message = refusal("convert", path, tmp_path / "e.ics")
    assert "--date-order" in message and "e.csv:2" in message
    assert events(path, "--date-order", "dmy")[0]["start"] == {"date": "2024-04-03"}
    assert events(path, "--date-order", "mdy")[0]["start"] == {"date": "2024-03-04"}


@pytest.mark.parametrize(
    "content, message",
    [
        (HEADER + "Tea,3/14/24,,,,\n", "four-digit year"),
        (HEADER + "Tea,,,,,\n", "needs a Start Date"),
        (HEADER + "Tea,2024-03-04,teatime,,,\n", "expected a time"),
        (HEADER + "Tea,2024-03-04,,,,perhaps\n", "True or False"),
        ("Name,Phone\nAda,1\n", "not a calendar"),
        ("Subject,Start Date,Due Date\nTask,2024-03-04,\n", "not a calendar"),
        ("BEGIN:VCARD\nVERSION:3.0\nFN:Ada\nEND:VCARD\n", "not a calendar"),
        ("BEGIN:VCALENDAR\nVERSION:1.0\nEND:VCALENDAR\n", "vCalendar 1.0"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, content, message):
    path = saved(tmp_path / ("f" if content.startswith("BEGIN") else "f.csv"), content)
    assert message in refusal("run", MAIN, "get", path)


def test_another_kind_of_target_is_refused(tmp_path):
    assert "this is a calendar, and the target is a bookmark file" in refusal(
        "convert", CLUB, tmp_path / "b.html"
    )


def shared(path):
    return f'Calendars.shared "{FORMATS[path.suffix]}"'


def fitted(view, target, tmp_path):
    source = saved(
        tmp_path / "view.tree",
        output("run", "-e", "id", "create", "-", "--format", "tree", input=json.dumps(view)),
    )
    return get(f'Calendars.fit "{FORMATS[target.suffix]}"', source)


@every_file
def test_every_format_holds_what_is_fitted_to_it(tmp_path, path, count):
    view = get(shared(path), path)
    for target in (CLUB, GOOGLE, OUTLOOK):
        fit = fitted(view, target, tmp_path)
        assert len(fit["events"]) == count
        assert fitted(fit, target, tmp_path) == fit
        assert path.suffix != target.suffix or fit == view
        result = saved(tmp_path / target.name, put(shared(target), fit, target))
        assert get(shared(target), result) == fit


@pytest.mark.parametrize("target", [CLUB, GOOGLE])
def test_what_a_merge_may_leave_is_fitted(tmp_path, target):
    moments = [None, {"date": "2024-03-01"}, {"date": "2024-03-04"}, TEA["start"]]
    mixed = itertools.product(moments, moments, [None, "P1D"], [None, {"url": "u", "summary": "S"}])
    view = [
        {**{k: v for k, v in zip(("start", "end", "duration"), values) if v}, **(rest or {})}
        for *values, rest in mixed
    ]
    fit = fitted({"events": view}, target, tmp_path)
    assert fitted(fit, target, tmp_path) == fit
    result = saved(tmp_path / target.name, put(shared(target), fit, target))
    assert get(shared(target), result) == fit


def test_zones_and_alarms_travel_with_an_event(tmp_path):
    convert(GOOGLE, tmp_path / "g.ics")
    result = put(shared(CLUB), get(shared(CLUB), CLUB), tmp_path / "g.ics").decode()
    assert result.index("BEGIN:VTIMEZONE") < result.index("BEGIN:VEVENT")
    practice = vobject.readOne(result, validate=True).vevent
    assert practice.dtstart.value.utcoffset().seconds == 3600
    assert practice.valarm.description.value == "Bring a clock"
    assert practice.summary.params == {"LANGUAGE": ["en"]}
