"""Random edits to CSV tables, vCards and calendars."""

import csv
import io

import pytest
import vobject
from hostile import HOSTILE
from random_edits import Format, Record, check_random_edits

COLUMNS = ["Name", "Tel", "Note"]


class Table(Format):
    extension = ".csv"

    def __init__(self, random):
        super().__init__(random)
        self.delimiter = random.choice(",;\t")
        self.line_end = random.choice(["\n", "\r\n"])
        self.encoding = random.choice(["utf-8", "utf-8-sig", "utf-16"])

    def cell(self):
        value = self.unique("c") + self.string()
        quote = "" if value.isalnum() and self.random.random() < 0.5 else '"'
        spelled = value.replace('"', '""').replace("\n", self.line_end)
        return Record("cell", value=value, head=quote, gaps=[spelled], tail=quote)

    def row(self):
        gaps = ["", self.delimiter, self.delimiter, ""]
        return Record("row", children=[self.cell() for _ in COLUMNS], gaps=gaps, tail=self.line_end)

    def document(self):
        rows = [self.row() for _ in range(self.random.randint(1, 5))]
        header = self.delimiter.join(COLUMNS) + self.line_end
        return Record("file", children=rows, head=header, gaps=[""] * (len(rows) + 1))

    def new_child(self, parent):
        return self.row() if parent.kind == "file" else None

    def loose_span(self, record):
        return record.span

    def tree(self, record):
        return [
            dict(zip(COLUMNS, (cell.value for cell in row.children))) for row in record.children
        ]

    def agrees(self, data, tree):
        text = io.StringIO(data.decode(self.encoding), newline="")
        rows = csv.DictReader(text, delimiter=self.delimiter, strict=True)
        for found, row in zip(rows, tree, strict=True):
            # What could run as a formula has an apostrophe before it.
            for name in COLUMNS:
                assert found[name].replace(self.line_end, "\n") in (row[name], "'" + row[name])


class Cards(Format):
    extension = ".vcf"
    # These formats have one line end and no control characters. vobject splits lines at U+2028.
    strings = [text for text in HOSTILE if not set(text) & set("\r\x7f\x85\u2028")]
    component = "vcard"
    fixed = {"version": "3.0"}
    names = ["note", "title", "role"]

    def line(self):
        name, value = self.random.choice(self.names), self.unique("v") + self.string()
        escapes = {"\\": "\\\\", "\n": "\\n", ",": "\\,", ";": "\\;"}
        fold = self.random.choice(["", "", "\r\n ", "\r\n\t"])
        spelled = value[0] + fold + value[1:].translate(str.maketrans(escapes))
        head = self.random.choice([name, name.upper()]) + ":"
        return Record("line", name, value, head=head, gaps=[spelled], tail="\r\n")

    def card(self):
        lines = [self.line() for _ in range(self.random.randint(1, 4))]
        head = "".join(f"{name.upper()}:{value}\r\n" for name, value in self.fixed.items())
        begin, end = (f"{word}:{self.component.upper()}\r\n" for word in ("BEGIN", "END"))
        return Record("card", None, None, lines, begin + head, [""] * (len(lines) + 1), end)

    def document(self):
        cards = [self.card() for _ in range(self.random.randint(1, 3))]
        return Record("file", children=cards, gaps=[""] * (len(cards) + 1))

    def new_child(self, parent):
        make = {"file": self.card, "card": self.line}.get(parent.kind)
        return make and make()

    def is_valid(self, record):
        return record.kind != "file" or record.children

    def tree(self, record):
        if record.kind == "line":
            return {record.name: {"value": record.value}}
        children = [self.tree(child) for child in record.children]
        fixed = [{name: {"value": value}} for name, value in self.fixed.items()]
        return children if record.kind == "file" else {self.component: {"*": fixed + children}}

    def agrees(self, data, tree):
        for found, card in zip(vobject.readComponents(data.decode()), tree, strict=True):
            self.check_lines(found, card)

    def check_lines(self, found, component):
        lines = component[self.component]["*"]
        for name in self.names:
            expected = [line[name]["value"] for line in lines if name in line]
            assert [line.value for line in found.contents.get(name, [])] == expected


class Events(Cards):
    extension = ".ics"
    component = "vevent"
    fixed = {}
    names = ["summary", "description", "comment"]

    def document(self):
        record = super().document()
        record.head, record.tail = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\n", "END:VCALENDAR\r\n"
        return record

    def tree(self, record):
        tree = super().tree(record)
        version = {"version": {"value": "2.0"}}
        return [{"vcalendar": {"*": [version, *tree]}}] if record.kind == "file" else tree

    def agrees(self, data, tree):
        events = vobject.readOne(data.decode()).vevent_list
        for found, event in zip(events, tree[0]["vcalendar"]["*"][1:], strict=True):
            self.check_lines(found, event)


@pytest.mark.parametrize("format", [Table, Cards, Events])
def test_random_edits(format, tmp_path):
    check_random_edits(format, 100, tmp_path)
