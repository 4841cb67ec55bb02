"""What people put in address books, calendars and bookmarks."""

import base64
import itertools
from datetime import datetime, timedelta

from .icalendar import CLOCK, OFFSETS
from .records import ROOTS

GIVEN = "Ada Bo Chen Dara Émile Farid Greta Hugo Ines Jon Kofi Lena Mateo Noor Olga Zoë".split()
FAMILY = "Quill Stone Okafor Müller Tanaka Rossi Novak Silva Haddad Berg Walsh Dubois".split()
TOPICS = "Budget Chess Garden Piano Tax Travel Café Physics Sailing Pottery Choir Film".split()
MEETINGS = "review lesson dinner call workshop trip interview rehearsal party visit".split()
PAGES = "news guide forum wiki shop blog archive maps Q&A videos".split()
SHELVES = "reading projects ideas sources later tools".split()
WORDS = "bring ask about keys early parking cake invoice window second spare blue north".split()

# The fields that hold several values, which two sides may both add to.
LISTS = frozenset(["cell", "home", "work", "emails", "attendees", "alarms", "except", "tags"])


class Subject:
    """Subclasses give `chances`, that a new record has each field, and a method for each field."""

    def __init__(self, random):
        self.random = random
        self.names = set()

    def number(self, digits):
        return str(self.random.randrange(10 ** (digits - 1), 10**digits))

    def fresh_name(self, *pools):
        names = [" ".join(words) for words in itertools.product(*pools)]
        name = self.random.choice([name for name in names if name not in self.names] or names)
        self.names.add(name)
        return name

    def sentence(self):
        first, second, third = self.random.sample(WORDS, 3)
        return f"{first}{self.random.choice([' ', ', ', '; '])}{second} {third} {self.number(3)}"

    def paragraph(self):
        return "\n".join(self.sentence() for _ in range(self.random.choice([1, 1, 2])))

    def new(self):
        chosen = [name for name, chance in self.chances.items() if self.random.random() < chance]
        fields = {}
        for name in chosen:
            fields[name] = self.value(name, fields)
        return {name: value for name, value in fields.items() if value}

    def editable(self, record):
        return list(self.chances)


class Contacts(Subject):
    kind = "card"
    chances = {
        **{"name": 1, "cell": 0.7, "home": 0.4, "work": 0.25, "emails": 0.65, "birthday": 0.25},
        **{"organisation": 0.35, "title": 0.2, "note": 0.3, "photo": 0.25, "badge": 0.2},
    }

    def value(self, name, fields):
        random = self.random
        if name == "name":
            pools = [GIVEN, FAMILY]
            if "name" in fields and random.random() < 0.8:
                kept = random.randrange(2)
                pools[kept] = [fields["name"].split(" ")[kept]]
            return self.fresh_name(*pools)
        if name == "work" and random.random() < 0.5:
            return ("5550100",)  # the front desk, which colleagues share
        if name in ("cell", "home", "work"):
            return (self.number(7),)
        if name == "emails":
            kept = fields.get("emails", ())[: random.randrange(2)]
            return tuple(sorted([*kept, f"{random.choice(WORDS)}{self.number(4)}@example.org"]))
        if name == "birthday":
            return f"19{self.number(2)}0{self.number(1)}1{self.number(1)}"
        if name == "organisation":
            return random.choice(["Acme", "Looms, Ltd", "City Library", "Northwind", "Initech"])
        if name == "title":
            return random.choice(["Weaver", "Engineer", "Nurse", "Director", "Clerk"])
        if name == "photo":
            return base64.b64encode(b"\x89PNG\r\n\x1a\n" + random.randbytes(40)).decode()
        return self.paragraph() if name == "note" else self.number(5)

    def lookalike(self, fields, shares_detail):
        new = {**self.new(), "name": fields["name"]}
        if shares_detail and "home" in fields:
            new["home"] = fields["home"]
        return new


class Events(Subject):
    kind = "event"
    chances = {
        **{"name": 1, "when": 1, "zone": 0.6, "location": 0.5, "description": 0.4, "rule": 0.3},
        **{"attendees": 0.5, "alarms": 0.25, "transparency": 0.2},
    }

    def value(self, name, fields):
        random = self.random
        if name == "name":
            return self.fresh_name(TOPICS, MEETINGS)
        if name == "when":
            return self.times(fields.get("when"))
        if name == "zone":
            return random.choice(["UTC", *OFFSETS]) if "T" in fields["when"][0] else None
        if name == "location":
            return random.choice(["Room 2", "Town hall", "Gambit, back room", "Online", "Pier 9"])
        if name == "rule":
            return f"FREQ=WEEKLY;COUNT={random.randrange(20, 60)}"
        if name == "except":
            return tuple(sorted({*fields.get("except", ()), self.occurrence(fields, 10)[0]}))
        if name == "attendees":
            kept = fields.get("attendees", ())[: random.randrange(3)]
            return tuple(sorted([*kept, f"mailto:guest{self.number(4)}@example.org"]))
        if name == "alarms":
            return (f"-PT{random.randrange(5, 60)}M",)
        if name == "transparency":
            return random.choice(["OPAQUE", "TRANSPARENT"])
        return self.paragraph()

    def times(self, old):
        random = self.random
        day = datetime(2027, 1, 1) + timedelta(days=random.randrange(360))
        if "T" not in old[0] if old else random.random() < 0.2:
            return f"{day:%Y%m%d}", f"{day + timedelta(days=random.choice([1, 1, 3])):%Y%m%d}"
        start = day + timedelta(hours=random.randrange(8, 20))
        if old and random.random() < 0.5:
            start = datetime.fromisoformat(old[0]).replace(hour=random.choice([start.hour, 9]))
        end = start + timedelta(minutes=random.choice([30, 60, 90, 120]))
        return start.strftime(CLOCK), end.strftime(CLOCK)

    def occurrence(self, fields, first_week):
        later = timedelta(weeks=first_week + self.random.randrange(9))
        moments = [(datetime.fromisoformat(moment) + later, moment) for moment in fields["when"]]
        return tuple(time.strftime(CLOCK)[: len(moment)] for time, moment in moments)

    def override(self, series):
        when = self.occurrence(series, 1)
        fields = {name: series[name] for name in ("name", "zone", "location") if name in series}
        fields.update(occurrence=when[0], when=when)
        name = self.random.choice(["when", "when", "location", "description"])
        return {**fields, name: self.value(name, fields)}

    def editable(self, record):
        names = ["name", "when", "when", "location", "description", "attendees", "alarms"]
        if "rule" in record.fields:
            return [*names, "rule", "except", "except"]
        return [*names, "transparency"] + ["zone"] * ("occurrence" not in record.fields)

    def lookalike(self, fields, shares_detail):
        new = {**self.new(), "name": fields["name"]}
        if shares_detail and "location" in fields:
            new["location"] = fields["location"]
        return new


class Bookmarks(Subject):
    kind = "link"
    roots = ROOTS
    chances = {"name": 1, "url": 1, "added": 1, "note": 0.3, "tags": 0.3}

    def value(self, name, fields):
        random = self.random
        if name == "name":
            return self.fresh_name(TOPICS, SHELVES if fields and "url" not in fields else PAGES)
        if name == "url":
            site = f"https://{random.choice(WORDS)}.example.org/"
            if "url" in fields and random.random() < 0.5:
                site = fields["url"].rpartition("/")[0] + "/"
            return site + self.number(5) + random.choice(["", "", "?a=1&b=2"])
        if name == "added":
            # Few dates, as after an import: a date of its own would give every record away.
            return random.choice([1700000000, 1710000000])
        if name == "tags":
            return tuple(sorted({*fields.get("tags", ())[:1], random.choice(WORDS)}))
        return self.sentence()

    def folder(self):
        return {"name": self.fresh_name(TOPICS, SHELVES), "added": self.value("added", {})}

    def editable(self, record):
        return {"link": ["name", "url", "note", "tags"], "folder": ["name"]}.get(record.kind, [])

    def lookalike(self, fields, shares_detail):
        if "url" not in fields:
            return {**self.folder(), "name": fields["name"]}
        shared = (
            self.random.choice([["url"], ["url"], ["url", "name"]]) if shares_detail else ["name"]
        )
        return {**self.new(), **{name: fields[name] for name in shared}}
