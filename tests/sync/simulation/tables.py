"""Applications that keep contacts or events in CSV files, which have no identifiers."""

import csv
import io
import re
from datetime import datetime, timedelta

from .records import Application, Malformed, phone_digits, read_record, spell_phone


class Table(Application):
    suffix = ".csv"

    def __init__(self, stem, random):
        super().__init__(stem, random)
        self.header = [*self.columns, self.mark_column]

    def restyle(self):
        self.quoting = self.random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        self.end = self.random.choice(["\r\n", "\n"])
        self.phone_style = self.random.choice(["{} {}", "{}-{}", "({}) {}"])

    def parse(self, text):
        self.header, *rows = csv.reader(io.StringIO(text, newline=""))
        if any(len(row) != len(self.header) for row in rows):
            raise Malformed("a row is not as long as the header")
        records = []
        for cells in rows:
            row = dict(zip(self.header, cells))
            fields = {
                name: row[column].replace("\r\n", "\n") for name, column in self.texts.items()
            }
            fields.update(self.read(row))
            records.append(read_record(self.kind, fields, row, mark=row[self.mark_column] or None))
        return records

    def render(self):
        for record in self.records:
            row = record.raw = record.raw or {}
            row[self.mark_column] = record.mark or ""
            for name in record.edited():
                if name in self.texts:
                    row[self.texts[name]] = record.fields.get(name, "")
                else:
                    self.write(row, name, record.fields)
            self.header += [column for column in row if column not in self.header]
        text = io.StringIO()
        writer = csv.DictWriter(text, self.header, quoting=self.quoting, lineterminator=self.end)
        writer.writeheader()
        writer.writerows(record.raw for record in self.records)
        return text.getvalue()


class Contacts(Table):
    kind = "card"
    holds = frozenset("name organisation title note birthday emails cell home work".split())

    def read(self, row):
        fields = {"name": f"{row['First Name']} {row['Last Name']}"}
        fields["birthday"] = row["Birthday"].replace("-", "").replace("0/0/00", "")
        for name, text in self.entries(row):
            value = text.lower() if name == "emails" else phone_digits(text)
            fields[name] = tuple(sorted([*fields.get(name, ()), value]))
        return fields

    def write(self, row, name, fields):
        value = fields.get(name, "")
        if name == "name":
            row["First Name"], row["Last Name"] = value.split(" ")
        elif name == "birthday":
            row["Birthday"] = value and f"{value[:4]}-{value[4:6]}-{value[6:]}"
        elif name == "emails":
            self.write_entries(row, name, value)
        else:
            self.write_entries(row, name, [spell_phone(one, self.phone_style) for one in value])


class Google(Contacts):
    texts = {"organisation": "Organization Name", "title": "Organization Title", "note": "Notes"}
    labels = {"cell": "Mobile", "home": "Home", "work": "Work", "emails": ""}
    columns = [
        *("First Name", "Middle Name", "Last Name", "File As", *texts.values(), "Birthday"),
        *("Labels", "E-mail 1 - Label", "E-mail 1 - Value", "Phone 1 - Label", "Phone 1 - Value"),
    ]
    mark_column = "Custom Field 1 - Value"

    def slots(self, row):
        """(field, slot) for each numbered slot that is in use."""
        types = {label: name for name, label in self.labels.items() if label}
        for column, value in list(row.items()):
            found = value and re.fullmatch(r"((Phone|E-mail) \d+) - Value", column)
            if found and found[2] == "E-mail":
                yield "emails", found[1]
            elif found:
                yield types.get(row[f"{found[1]} - Label"].lstrip("* "), "untyped phone"), found[1]

    def entries(self, row):
        for name, slot in self.slots(row):
            yield from ((name, text) for text in row[f"{slot} - Value"].split(" ::: "))

    def write_entries(self, row, name, values):
        for held, slot in self.slots(row):
            if held == name:
                row[f"{slot} - Label"] = row[f"{slot} - Value"] = ""
        if values:
            slots = (f"{'E-mail' if name == 'emails' else 'Phone'} {n}" for n in range(1, 50))
            slot = next(slot for slot in slots if not row.get(f"{slot} - Value"))
            row[f"{slot} - Label"] = self.labels[name]
            row[f"{slot} - Value"] = " ::: ".join(values)


class Outlook(Contacts):
    one_of_each = True
    texts = {"organisation": "Company", "title": "Job Title", "note": "Notes"}
    lists = {
        "home": ["Home Phone", "Home Phone 2"],
        "work": ["Business Phone", "Business Phone 2"],
        "cell": ["Mobile Phone"],
        "untyped phone": ["Other Phone", "Primary Phone", "Car Phone"],
        "emails": ["E-mail Address", "E-mail 2 Address", "E-mail 3 Address"],
    }
    columns = ["First Name", "Last Name", *texts.values(), "Birthday", *sum(lists.values(), [])]
    mark_column = "User 1"

    def entries(self, row):
        for name, columns in self.lists.items():
            yield from ((name, row[column]) for column in columns if row[column])

    def write_entries(self, row, name, values):
        row.update(zip(self.lists[name], [*values, "", "", ""]))


class Events(Table):
    kind = "event"
    holds = frozenset(["name", "location", "description", "when"])
    texts = {"name": "Subject", "location": "Location", "description": "Description"}
    columns = [
        *("Subject", "Start Date", "Start Time", "End Date", "End Time", "All Day Event"),
        *("Description", "Location", "Private"),
    ]
    mark_column = "Billing Information"

    def read(self, row):
        start, end = row["Start Date"], row["End Date"] or row["Start Date"]
        if row["All Day Event"].lower() == "true" or not row["Start Time"]:
            # With a time of midnight, the end date is already the day after.
            after = datetime.fromisoformat(end) + timedelta(days=0 if row["End Time"] else 1)
            return {"when": (start.replace("-", ""), f"{after:%Y%m%d}")}
        moments = (f"{start} {row['Start Time']}", f"{end} {row['End Time']}")
        times = [datetime.strptime(moment, "%Y-%m-%d %I:%M %p") for moment in moments]
        return {"when": tuple(f"{time:%Y%m%dT%H%M%S}" for time in times)}

    def write(self, row, name, fields):
        start, end = map(datetime.fromisoformat, fields["when"])
        timed = "T" in fields["when"][0]
        row["All Day Event"] = str(not timed)
        for which, moment in ("Start", start), ("End", end if timed else end - timedelta(days=1)):
            row[f"{which} Date"] = f"{moment:%Y-%m-%d}"
            row[f"{which} Time"] = f"{moment:%I:%M %p}".lstrip("0") if timed else ""
