"""A calendar that keeps an iCalendar file."""

from datetime import datetime, timedelta, timezone

from . import contentlines
from .contentlines import Component, Line, escape
from .records import Application, Malformed, random_uuid, read_record

TEXTS = {"name": "SUMMARY", "location": "LOCATION", "description": "DESCRIPTION"}
VERBATIM = {"rule": "RRULE", "transparency": "TRANSP"}
OFFSETS = {"Europe/Berlin": "+0100", "America/New_York": "-0500", "Asia/Tokyo": "+0900"}
CLOCK = "%Y%m%dT%H%M%S"


def zone_of(line):
    return "UTC" if line.value.endswith("Z") else line.parameter("TZID")


def moment_line(name, moment, zone):
    if "T" not in moment:
        return Line(name, moment, ";VALUE=DATE")
    if zone == "UTC":
        return Line(name, moment + "Z")
    return Line(name, moment, f";TZID={zone}" if zone else "")


def read_times(event):
    start, end, duration = map(event.one, ("DTSTART", "DTEND", "DURATION"))
    if not start or bool(end) == bool(duration):
        raise Malformed(f"{event.text('SUMMARY')} needs a start and one end")
    first = start.value.rstrip("Z")
    if duration:
        length = timedelta()
        amount = ""
        for letter in duration.value:
            if letter.isdigit():
                amount += letter
            elif amount:
                unit = {"D": "days", "H": "hours", "M": "minutes", "S": "seconds"}[letter]
                length, amount = length + timedelta(**{unit: int(amount)}), ""
        last = (datetime.fromisoformat(first) + length).strftime(CLOCK)[: len(first)]
    elif zone_of(end) != zone_of(start):
        raise Malformed(f"{event.text('SUMMARY')} ends in another zone", "wrong value")
    else:
        last = end.value.rstrip("Z")
    return {"when": (first, last), "zone": zone_of(start)}


def read_event(event):
    fields = {name: event.text(spelling) for name, spelling in {**TEXTS, **VERBATIM}.items()}
    fields.update(read_times(event))
    dates = [date for line in event.all("EXDATE") for date in line.value.split(",")]
    fields["except"] = tuple(sorted(date.rstrip("Z") for date in dates))
    fields["attendees"] = tuple(sorted(line.value for line in event.all("ATTENDEE")))
    fields["alarms"] = tuple(sorted(alarm.text("TRIGGER") for alarm in event.children))
    fields["occurrence"] = (event.text("RECURRENCE-ID") or "").rstrip("Z")
    if not event.text("UID") or not event.text("DTSTAMP"):
        raise Malformed(f"{fields['name']} lacks a UID or a DTSTAMP")
    return read_record(
        "event",
        fields,
        event,
        identifier=(event.text("UID"), fields["occurrence"]),
        revision=(int(event.text("SEQUENCE") or 0), event.text("LAST-MODIFIED")),
    )


def zone_definition(name):
    zone = Component("VTIMEZONE", [Line("TZID", name)])
    offsets = [Line(which, OFFSETS[name]) for which in ("TZOFFSETFROM", "TZOFFSETTO")]
    zone.children.append(Component("STANDARD", [Line("DTSTART", "19700101T000000"), *offsets]))
    return zone


class ICalendar(Application):
    suffix = ".ics"
    holds = frozenset(
        [*TEXTS, *VERBATIM, "when", "zone", "except", "attendees", "alarms", "occurrence", "parent"]
    )
    identified = True
    exports = ("renew",)

    def __init__(self, stem, random):
        super().__init__(stem, random)
        self.calendar = Component("VCALENDAR", [Line("VERSION", "2.0"), Line("PRODID", "Diary")])

    def restyle(self):
        self.width = self.random.choice([30, 60, 74, 1000])
        self.durations = self.random.random() < 0.25

    def new_identifier(self, record):
        uid = record.parent.identifier[0] if record.parent else random_uuid(self.random)
        return uid, record.fields.get("occurrence", "")

    def stamp(self):
        return datetime.fromtimestamp(self.now, timezone.utc).strftime(CLOCK) + "Z"

    def touch(self, record):
        record.revision = (record.revision[0] + 1 if record.revision else 0, self.stamp())

    def zones(self):
        return [part.text("TZID") for part in self.calendar.children if part.name == "VTIMEZONE"]

    def missing_zones(self, records):
        used = {record.fields.get("zone") for record in records}
        return sorted(used - {None, "UTC", *self.zones()})

    def parse(self, text):
        (self.calendar,) = contentlines.parse(text)
        records = [read_event(part) for part in self.calendar.children if part.name == "VEVENT"]
        by_identifier = {record.identifier: record for record in records}
        for record in records:
            if "occurrence" in record.fields:
                record.parent = by_identifier.get((record.identifier[0], ""))
        if len(set(self.zones())) != len(self.zones()):
            raise Malformed("a time zone is defined twice", "doubled property")
        if self.missing_zones(records):
            raise Malformed(f"{self.missing_zones(records)} is not defined", "lost time zone")
        return records

    def render(self):
        parts = [part for part in self.calendar.children if part.name != "VEVENT"]
        parts += map(zone_definition, self.missing_zones(self.records))
        self.calendar.children = parts + [self.event(record) for record in self.records]
        return self.calendar.render(self.width, "\r\n")

    def event(self, record):
        event = record.raw = record.raw or Component("VEVENT", [Line("DTSTAMP", self.stamp())])
        event.set("UID", record.identifier[0])
        if record.edited() or record.revision[0] != int(event.text("SEQUENCE") or 0):
            event.set("SEQUENCE", str(record.revision[0]))
            event.set("LAST-MODIFIED", record.revision[1])
        for name in record.edited():
            self.write(event, name, record.fields)
        return event

    def write(self, event, name, fields):
        value, zone = fields.get(name), fields.get("zone")
        if name in TEXTS:
            event.set(TEXTS[name], escape(value))
        elif name in VERBATIM:
            event.set(VERBATIM[name], value)
        elif name in ("when", "zone"):
            start, end = fields["when"]
            lines = [moment_line("DTSTART", start, zone), moment_line("DTEND", end, zone)]
            if self.durations and "T" in start:
                length = datetime.fromisoformat(end) - datetime.fromisoformat(start)
                lines[1] = Line("DURATION", f"PT{length.seconds // 60}M")
            event.replace(event.all("DTSTART") + event.all("DTEND") + event.all("DURATION"), lines)
        elif name == "occurrence":
            event.replace(event.all("RECURRENCE-ID"), [moment_line("RECURRENCE-ID", value, zone)])
        elif name == "except":
            lines = [moment_line("EXDATE", date, zone) for date in value or ()]
            event.replace(event.all("EXDATE"), lines)
        elif name == "attendees":
            event.replace(event.all("ATTENDEE"), [Line("ATTENDEE", who) for who in value or ()])
        else:
            event.children = [
                Component("VALARM", [Line("ACTION", "AUDIO"), Line("TRIGGER", trigger)])
                for trigger in value or ()
            ]
