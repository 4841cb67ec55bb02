"""What every application has in common: a file that is a list of records."""

import uuid
from dataclasses import dataclass, field
from typing import NamedTuple

ROOTS = ("toolbar", "menu")


class Malformed(Exception):
    """A file that its application would not accept."""

    def __init__(self, text, kind="malformed file"):
        super().__init__(text)
        self.kind = kind


@dataclass(eq=False)
class Record:
    kind: str
    fields: dict
    raw: object = None  # as it was read, with all that the application does not understand
    identifier: object = None
    mark: str = None  # hidden data that never leaves this file
    parent: object = None  # a folder, the name of a root, or the series of an override
    revision: tuple = None  # an event's SEQUENCE and LAST-MODIFIED
    key: int = None  # the true identity, which no file holds
    saved: dict = field(default_factory=dict)

    def edited(self):
        """The fields that differ from those in `raw`."""
        names = {*self.fields, *self.saved}
        return sorted(name for name in names if self.fields.get(name) != self.saved.get(name))

    def ancestors(self):
        parent = self.parent
        while isinstance(parent, Record):
            yield parent
            parent = parent.parent

    def seen(self):
        parent = self.parent.key if isinstance(self.parent, Record) else self.parent
        fields = present({**self.fields, "parent": parent})
        return Seen(self.kind, fields, self.identifier, self.mark, self.revision)


class Seen(NamedTuple):
    """A record at one moment. A view is a dict of these by key, in the file's order."""

    kind: str
    fields: dict
    identifier: object = None
    mark: str = None
    revision: tuple = None

    @property
    def name(self):
        return self.fields.get("name", self.kind)

    @property
    def parent(self):
        return self.fields.get("parent")


def present(fields):
    return {name: value for name, value in fields.items() if value}


def read_record(kind, fields, raw, **rest):
    fields = present(fields)
    return Record(kind, fields, raw, saved=dict(fields), **rest)


def random_uuid(random):
    return str(uuid.UUID(int=random.getrandbits(128), version=4))


def spell_phone(digits, style):
    """Applications differ in their punctuation, and mean the same number."""
    return style.format(digits[:3], digits[3:])


def phone_digits(text):
    return "".join(filter(str.isdigit, text))


class Application:
    """Subclasses give `parse(text)`, which returns records, and `render()`, which returns text."""

    holds = frozenset()
    identified = False  # whether it gives new records an identifier
    exports = ()  # what a new export may do to the identifiers
    separators = False
    one_of_each = False  # whether it has room for only one phone of a type

    def __init__(self, stem, random):
        self.path = stem.with_suffix(self.suffix)
        self.random = random
        self.records = []
        self.now = 0
        self.restyle()

    def restyle(self):
        """Chooses a layout, as another version of the application might."""

    def new_identifier(self, record):
        return random_uuid(self.random)

    def touch(self, record):
        """Notes that the user changed the record."""

    def renew_identifiers(self):
        for record in sorted(self.records, key=lambda record: record.parent is not None):
            record.identifier = self.new_identifier(record) if self.identified else None

    def can_hold(self, kind):
        return kind != "separator" or self.separators

    def load(self):
        self.records = self.parse(self.path.read_bytes().decode())

    def save(self):
        self.path.write_bytes(self.render().encode())
        for record in self.records:
            record.saved = dict(record.fields)

    def view(self):
        return {record.key: record.seen() for record in self.records}
