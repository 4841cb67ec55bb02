"""Secure lenses from the command line: proofs, refutations and clearances."""

import json

import pytest
from command import ROOT, get, output, refusal, run

PROGRAM = ROOT / "examples" / "secure" / "calendar.boom"
DAY = PROGRAM.with_name("day.txt")
BUSY = ROOT / "examples" / "calendars" / "busy.fcl"
COLLEAGUE = ("--clearance", "Public,Tainted")
UNSAFE = "this clearance does not allow the edit"
SECRETS = ("Dentist", "Mill Lane", "interview", "Harbour", "Room 4", "Library")


def put_edited(old, new, *options, lens="redact"):
    view = output("run", PROGRAM, "get", DAY, "--lens", lens).decode()
    assert old in view
    arguments = ("run", PROGRAM, "put", "-", DAY, "--lens", lens, *options)
    return run(*arguments, input=view.replace(old, new))


def test_both_calendar_lenses_are_proved_secure():
    report = output("check", PROGRAM).decode()
    for name in ("redact", "erase"):
        assert f"{name}: proved: well behaved, total, and secure at its declared type" in report


@pytest.mark.parametrize("lens", ["redact", "erase"])
def test_a_colleague_may_correct_a_public_entry(lens):
    result = put_edited("reveiw", "review", *COLLEAGUE, "--explain", lens=lens)
    assert result.stdout == DAY.read_bytes().replace(b"reveiw", b"review")
    assert result.stderr == b""


def test_a_colleague_may_add_a_public_entry():
    result = put_edited("16:00 BUSY\n", "16:00 BUSY\n18:00 Quiz\n", *COLLEAGUE)
    assert result.stdout == DAY.read_bytes() + b" 18:00 Quiz\n"


@pytest.mark.parametrize("new", ["", "16:00 Lecture\n", "17:00 BUSY\n", "16:00 BUSY\n" * 2])
def test_only_the_owner_may_touch_a_busy_entry(new):
    result = put_edited("16:00 BUSY\n", new, *COLLEAGUE)
    assert (result.returncode, result.stdout) == (2, b"")
    assert UNSAFE in result.stderr.decode()
    assert put_edited("16:00 BUSY\n", new, "--clearance", "Secret,Trusted").returncode == 0


def test_no_message_quotes_the_source(tmp_path):
    broken = tmp_path / "day.txt"
    broken.write_text(DAY.read_text().replace("Dentist (", "Dentist (("))
    messages = [
        refusal("run", PROGRAM, "get", broken, *COLLEAGUE),
        refusal("run", PROGRAM, "put", "-", broken, *COLLEAGUE, input="08:15 BUSY\n"),
        put_edited("10:00", "ten", *COLLEAGUE).stderr.decode(),
    ]
    assert "not shown under a Public clearance" in messages[0]
    assert "the view does not fit the lens" in messages[2]
    assert not [secret for secret in SECRETS if secret in "".join(messages)]


def test_a_misspelt_clearance_is_refused():
    assert "a clearance is Public or Secret" in refusal(
        "run", PROGRAM, "get", DAY, "--clearance=Pubic"
    )


LEAK = "the public view leaks secret data"
DAMAGE = "an edit of tainted data changes trusted data"
LEAKS = {
    "union": ('([0-4] : Secret) <-> "P" | ([5-9] : Secret) <-> "Q"', LEAK),
    "union's put": (
        "del ([0-4] : Trusted) . ([A-M] : Tainted) | del ([5-9] : Trusted) . ([H-Z] : Tainted)",
        DAMAGE,
    ),
    "concatenation": (
        '  ((("p" : Secret) . "1") <-> "P" | ("p0" : Secret) <-> "p") .\n'
        '  ((("q" : Secret) . "1") <-> "Q" | ("q0" : Secret) <-> "q")',
        LEAK,
    ),
    "iteration": ('(("P" : Secret) <-> "Q")*', LEAK),
    "iteration's put": ('(([0-9] : Trusted) <-> ("P" : Tainted))*', DAMAGE),
    "filter": ('filter ([a-z] : Secret) [0-9]; ([a-z] <-> "P")*', LEAK),
}


def checked(tmp_path, lens, *options):
    path = tmp_path / "flow.boom"
    path.write_text(f"let l = {lens}\nlet main : (lens in (stype l) <-> (vtype l)) = l\n")
    result = run("check", path, *options)
    return result.returncode, result.stdout.decode()


@pytest.mark.parametrize("name", LEAKS)
def test_an_implicit_flow_is_refuted_with_an_example(tmp_path, name):
    lens, complaint = LEAKS[name]
    status, report = checked(tmp_path, lens)
    assert status == 1 and f"main: refuted: {complaint}" in report
    assert ("same public data" if complaint == LEAK else "same trusted data") in report


def test_the_inferred_type_of_a_leaking_union_is_secret(tmp_path):
    assert '<-> ("P" | "Q" : Secret)' in checked(tmp_path, LEAKS["union"][0], "--show")[1]


def test_a_leaking_view_is_not_given_to_the_public(tmp_path):
    checked(tmp_path, LEAKS["union"][0])
    arguments = ("run", tmp_path / "flow.boom", "get", "-")
    assert output(*arguments, input="7") == b"Q"
    assert "it could hold secret data" in refusal(*arguments, *COLLEAGUE, input="7")


def test_a_union_whose_views_coincide_keeps_trusted_data(tmp_path):
    lens = "del ([0-4] : Trusted) . ([A-Z] : Tainted) | del ([5-9] : Trusted) . ([A-Z] : Tainted)"
    assert checked(tmp_path, lens)[0] == 0


@pytest.fixture(params=["PRIVATE", "CONFIDENTIAL", "x-family"])
def calendar(request, tmp_path):
    text = BUSY.with_name("club.ics").read_bytes()
    alarm = b"BEGIN:VALARM\r\nTRIGGER:-PT5M\r\nEND:VALARM"
    hidden = b"CLASS:%s\r\nLOCATION:Hideout\r\n%s" % (request.param.encode(), alarm)
    path = tmp_path / "club.ics"
    path.write_bytes(
        text.replace(b"CLASS:PRIVATE", hidden).replace(
            b"CATEGORIES:", b"CLASS:PUBLIC\r\nCATEGORIES:"
        )
    )
    return path


def put_events(calendar, view):
    return run("run", BUSY, "put", "-", calendar, *COLLEAGUE, "--explain", input=json.dumps(view))


def test_a_private_event_shows_only_when_it_is(calendar):
    events = get(BUSY, calendar)["events"]
    assert [event["summary"] for event in events] == ["Practice", "Practice", "Spring open", "BUSY"]
    assert set(events[3]) == {"uid", "summary", "start", "duration", "access"}


def test_public_events_may_be_edited_and_deleted(calendar):
    view = get(BUSY, calendar)
    view["events"][2]["summary"] = "Summer open"
    assert put_events(calendar, view).stdout == calendar.read_bytes().replace(b"Spring", b"Summer")
    del view["events"][0]
    result = put_events(calendar, view).stdout
    assert b"Bring a clock" not in result and b"SUMMARY:Committee call" in result


@pytest.mark.parametrize(
    "edit",
    [
        lambda events: events.pop(),
        lambda events: events[3].update(duration="PT2H"),
        lambda events: events[3].update(summary="Party"),
        lambda events: events[3].update(uid="other"),
        lambda events: events[3].pop("access"),
    ],
)
def test_a_private_event_cannot_be_changed(calendar, edit):
    view = get(BUSY, calendar)
    edit(view["events"])
    result = put_events(calendar, view)
    assert (result.returncode, result.stdout) == (2, b"")
    assert b"Committee" not in result.stderr and b"Hideout" not in result.stderr


def test_a_secure_lens_inside_a_tree_lens_keeps_its_trusted_data():
    arguments = ["run", "-e", 'Calendar.redact; split "\\n"', "put", "-", DAY, *COLLEAGUE]
    assert UNSAFE in refusal(*arguments, input='["08:15 BUSY", ""]')
    view = json.dumps(["08:15 BUSY", "10:00 Tea", "12:30 Nap", "16:00 BUSY", ""])
    assert b" 12:30 Nap (Library)\n*16:00 Job interview" in output(*arguments, input=view)
