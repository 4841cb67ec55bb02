"""The user, who makes random edits in each application."""

import itertools

from .records import ROOTS, Record
from .subjects import LISTS

REQUIRED = ("name", "when", "url", "rule", "zone")
WEIGHTS = {"add": 3, "add_lookalike": 2, "delete": 2, "replace": 2, "edit": 6, "rework": 3}
EXTRA_WEIGHTS = {
    "card": {"duplicate": 0.3},
    "event": {"duplicate": 0.3, "add_override": 2},
    "link": {"duplicate": 0.3, "move": 5, "add_folder": 1.5, "edit_folder": 2, "separate": 1.5},
}


class Editor:
    def __init__(self, applications, subject, random, log):
        self.applications = applications
        self.subject = subject
        self.random = random
        self.log = log
        self.keys = itertools.count(1)
        self.begin({}, {})

    def begin(self, base, frozen):
        self.base = base
        self.frozen = frozen  # by key, the fields that are in conflict, or None for all of it
        self.touched = {}  # by key, the fields that some side has edited in this round
        self.copied = set()  # what new records have been modelled on in this round

    def chance(self, probability):
        return self.random.random() < probability

    def fill(self):
        """Books that mostly overlap, as two people's do before their first sync."""
        first = self.applications[0]
        if self.subject.kind == "link":
            for _ in range(3):
                self.add_everywhere("folder", self.subject.folder())
        for _ in range(self.random.randrange(5, 8)):
            fields = self.subject.new()
            models = [record for record in first.records if record.kind == self.subject.kind]
            if models and self.chance(0.25):
                fields = self.subject.lookalike(self.random.choice(models).fields, True)
            self.add_everywhere(self.subject.kind, fields)
        for application in self.applications:
            if self.chance(0.6):
                self.add(application)
            application.save()

    def play(self, base, frozen):
        """One round of edits to every file."""
        self.begin(base, frozen)
        exported = [application for application in self.applications if self.chance(0.12)]
        if not exported and self.chance(0.1):
            self.add_everywhere(self.subject.kind, self.subject.new())
        weights = {**WEIGHTS, **EXTRA_WEIGHTS[self.subject.kind]}
        for application in self.random.sample(self.applications, len(self.applications)):
            before = list(application.view().items())
            count = self.random.choice([0, 1, 1, 2, 2, 3])
            for action in self.random.choices(list(weights), list(weights.values()), k=count):
                size = len(application.records)
                if action.startswith("add") and size >= 14:
                    action = "delete"
                elif action == "delete" and size <= 8:
                    action = "add"
                getattr(self, action)(application)
            if application in exported:
                self.export(application)
            if application in exported or any(r.edited() for r in application.records):
                application.save()
            elif before != list(application.view().items()):
                application.save()

    def say(self, application, text, record=None):
        about = f" #{record.key} {record.seen().fields}" if record else ""
        self.log(f"{application.path.name}: {text}{about}")

    def pick(self, application, accept):
        """A record to work on; often one that has been edited already, to make sides meet."""
        records = [record for record in application.records if accept(record)]
        again = [
            record for record in records if {record.key, record.seen().parent} & {*self.touched}
        ]
        return self.random.choice(again if again and self.chance(0.4) else records or [None])

    def free(self, record):
        return record.key not in self.frozen

    def place(self, application, moved=None):
        """A folder to put something in."""
        if self.subject.kind != "link":
            return None
        folders = [
            record
            for record in application.records
            if record.kind == "folder" and self.free(record)
            if moved not in (record, *record.ancestors())
        ]
        return self.random.choice([*ROOTS, *folders, *folders])

    def touch(self, application, record, names=()):
        self.touched.setdefault(record.key, set()).update(names)
        application.touch(record)
        # An iCalendar file has nothing that stays in it but the UID.
        if not record.mark and record.kind != "separator" and not record.revision:
            record.mark = f"{self.random.getrandbits(32):08x}"

    def insert(self, application, kind, fields, parent, key=None, at_end=False):
        held = {name: value for name, value in fields.items() if name in application.holds}
        record = Record(kind, held, parent=parent, key=key or next(self.keys))
        if application.identified:
            record.identifier = application.new_identifier(record)
        size = len(application.records)
        at = size if at_end or self.chance(0.5) else self.random.randint(0, size)
        application.records.insert(at, record)
        self.touch(application, record)
        self.say(application, "add", record)
        return record

    def add_everywhere(self, kind, fields):
        """The same record reaches every file, as an invitation or a shared card does."""
        key, uid = next(self.keys), None
        parent = self.place(self.applications[0])
        for application in self.applications:
            own = parent
            if isinstance(parent, Record):
                own = next(record for record in application.records if record.key == parent.key)
            record = self.insert(application, kind, fields, own, key, at_end=kind != "card")
            if record.identifier and self.subject.kind != "link":
                uid = record.identifier = uid or record.identifier
        # Until it has been synced, edits would leave nothing to know it by.
        self.frozen = {**self.frozen, key: None} if self.base else self.frozen

    def add(self, application):
        self.insert(application, self.subject.kind, self.subject.new(), self.place(application))

    def add_folder(self, application):
        self.insert(application, "folder", self.subject.folder(), self.place(application))

    def claim(self, record):
        """Two sides that copied one record would add what any reader takes for the same one."""
        values = {record.fields["name"], record.fields.get("url")} - {None}
        unclaimed = not values & self.copied
        self.copied |= values
        return unclaimed

    def model(self, application):
        record = self.pick(application, lambda r: r.kind != "separator" and self.free(r))
        return record if record and self.claim(record) else None

    def add_lookalike(self, application):
        model = self.model(application)
        if model:
            fields = self.subject.lookalike(model.fields, self.chance(0.7))
            self.insert(application, model.kind, fields, self.place(application))

    def duplicate(self, application):
        model = self.model(application)
        if model and model.kind != "folder" and "occurrence" not in model.fields:
            self.insert(application, model.kind, model.fields, model.parent)

    def add_override(self, application):
        series = self.pick(application, lambda r: "rule" in r.fields and self.free(r))
        if series:
            fields = self.subject.override(series.fields)
            records = [record for other in self.applications for record in other.records]
            taken = {record.fields.get("occurrence") for record in records}
            taken |= {seen.fields.get("occurrence") for seen in self.base.values()}
            if fields["occurrence"] not in taken and self.claim(series):
                self.insert(application, "event", fields, series)
                self.touched.setdefault(series.key, set())

    def separate(self, application):
        """Separators are all alike, so a folder gets one at most, by which it is known."""
        parent = self.place(application)
        views = [self.base, *(other.view() for other in self.applications)]
        taken = {
            seen.parent for view in views for seen in view.values() if seen.kind == "separator"
        }
        if application.separators and getattr(parent, "key", parent) not in taken:
            self.insert(application, "separator", {}, parent)

    def family(self, application, record):
        """The record and all that goes with it."""
        if record.kind == "event" and "parent" not in application.holds:
            keys = [key for key, seen in self.base.items() if seen.parent == record.key]
            return [other for other in application.records if other.key in (record.key, *keys)]
        return [other for other in application.records if record in (other, *other.ancestors())]

    def delete(self, application, accept=lambda record: True):
        record = self.pick(
            application, lambda r: accept(r) and all(map(self.free, self.family(application, r)))
        )
        if record:
            gone = self.family(application, record)
            if "parent" not in application.holds and self.chance(0.3):
                gone = [record]  # a table does not show which rows belong to a series
            application.records = [other for other in application.records if other not in gone]
            for other in gone:
                self.touched.setdefault(other.key, set())
                self.say(application, "delete", other)
        return record

    def replace(self, application):
        """A new record in the very place of a deleted one, which must not pass for an edit."""
        before = list(application.records)
        old = self.delete(application, lambda record: record.kind == self.subject.kind)
        if old:
            fields = self.subject.new()
            if self.chance(0.25) and self.claim(old):
                fields = self.subject.lookalike(old.fields, False)
            new = self.insert(
                application, old.kind, fields, old.parent if "url" in fields else None
            )
            application.records.remove(new)
            application.records.insert(before.index(old), new)

    def edit(self, application, count=1, kinds=("card", "event", "link")):
        record = self.pick(
            application, lambda r: r.kind in kinds and self.frozen.get(r.key, ()) is not None
        )
        for _ in range(count if record else 0):
            names = [name for name in self.subject.editable(record) if name in application.holds]
            again = [name for name in names if name in self.touched.get(record.key, ())]
            name = self.random.choice(again if again and count == 1 and self.chance(0.5) else names)
            self.change(application, record, name)

    def rework(self, application):
        self.edit(application, self.random.choice([2, 2, 3, 4]))

    def edit_folder(self, application):
        if self.chance(0.3):
            self.delete(application, lambda record: record.kind == "folder")
        else:
            self.edit(application, kinds=["folder"])

    def change(self, application, record, name):
        contested = name in self.touched.get(record.key, ())
        if name in self.frozen.get(record.key, ()):
            return
        if contested and name in LISTS and any(other.one_of_each for other in self.applications):
            return
        value = self.subject.value(name, record.fields)
        if name in record.fields and name not in REQUIRED and self.chance(0.2):
            del record.fields[name]
        elif value and value != record.fields.get(name):
            record.fields[name] = value
        else:
            return
        self.touch(application, record, [name])
        self.say(application, f"edit {name} of", record)

    def move(self, application):
        record = self.pick(application, lambda r: r.kind != "separator" and self.free(r))
        if record:
            if self.chance(0.75):
                record.parent = self.place(application, record)
            application.records.remove(record)
            application.records.insert(self.random.randint(0, len(application.records)), record)
            self.touch(application, record)
            self.say(application, "move", record)

    def export(self, application):
        application.restyle()
        what = self.random.choice(["keep", *application.exports])
        if what != "keep":
            application.identified = what == "renew"
            application.renew_identifiers()
        if self.subject.kind != "link" and self.chance(0.7):
            self.random.shuffle(application.records)
        self.say(application, f"export again, and {what} identifiers")
