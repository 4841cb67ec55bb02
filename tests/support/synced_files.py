"""Small address books, calendars and bookmark files as text, and a folder to sync them in."""

import json
import re

from command import output, run


def lines(*texts):
    return "".join(f"{text}\r\n" for text in texts)


def card(name, *properties, version="3.0"):
    given, _, family = name.partition(" ")
    return lines(
        "BEGIN:VCARD", f"VERSION:{version}", f"FN:{name}", f"N:{family};{given};;;", *properties
    ) + lines("END:VCARD")


def event(*properties, kind="VEVENT"):
    return lines(f"BEGIN:{kind}", "DTSTAMP:20250101T000000Z", *properties, f"END:{kind}")


def calendar(*components):
    head = lines("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:x")
    return head + "".join(components) + lines("END:VCALENDAR")


def link(title, url, attributes=""):
    return f'<DT><A HREF="{url}" {attributes}>{title}</A>\n'


def folder(title, *items):
    return f"<DT><H3>{title}</H3>\n<DL><p>\n{''.join(items)}</DL><p>\n"


def marks(*items):
    head = "<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<TITLE>Bookmarks</TITLE>\n<H1>Bookmarks</H1>\n"
    return f"{head}<DL><p>\n{''.join(items)}</DL><p>\n"


CARDS = "".join(
    card(name, f"UID:{name[0]}", f"TEL:90{n}")
    for n, name in enumerate(["Xena Young", "Yuri Zorn", "Zoe Abel"])
)
EVENTS = "".join(event(f"UID:e{n}", f"DTSTART:2025020{n}T100000", f"SUMMARY:E{n}") for n in "123")
LINKS = "".join(link(f"L{n}", f"https://l{n}.example/") for n in "1234")


class Files:
    """Files in one folder, by name. Those that are given at the start are the ones to sync."""

    def __init__(self, place, **texts):
        self.place = place
        self.environment = {"XDG_STATE_HOME": str(place / "state")}
        self.names = [name.replace("_", ".") for name in texts]
        for name, text in zip(self.names, texts.values()):
            if text is not None:
                self[name] = text

    def __getitem__(self, name):
        return (self.place / name).read_bytes().decode()

    def __setitem__(self, name, text):
        (self.place / name).write_bytes(text.encode())

    def convert(self, source, target, *options):
        output("convert", source, target, "--force", *options, cwd=self.place)
        return self

    def replace(self, name, old, new):
        assert old in self[name]
        self[name] = self[name].replace(old, new)

    def drop_lines(self, name, word):
        assert word in self[name]
        self[name] = "".join(line for line in self[name].splitlines(True) if word not in line)

    def record_with(self, name, word):
        """The one card or event that has the word."""
        pattern = r"BEGIN:(VCARD|VEVENT|VTODO)\r\n.*?END:\1"
        found = [m[0] for m in re.finditer(pattern, self[name], re.DOTALL) if word in m[0]]
        assert len(found) == 1, found
        return found[0]

    def run(self, *options, **more):
        return run("sync", *self.names, *options, env=self.environment, cwd=self.place, **more)

    def sync(self, *options, status=0):
        result = self.run("--json", *options)
        assert result.returncode == status, (result.stdout + result.stderr).decode()
        return json.loads(result.stdout)

    def refusal(self, *options):
        """The message of a run that must stop, and change nothing."""
        before = self.snapshot()
        result = self.run(*options)
        assert (result.returncode, self.snapshot()) == (2, before), result.stdout.decode()
        return result.stderr.decode()

    def snapshot(self):
        """Every file and archive, without the backups."""
        paths = [*self.place.glob("*"), *self.place.glob("state/focal/*")]
        return {path.name: path.read_bytes() for path in paths if path.is_file()}


def synced(place, name, text, other, *options):
    """Two files that have been synced once: the second is a copy or a conversion of the first."""
    files = Files(place, **{name: text, other: text})
    if name.rpartition(".")[2] != other.rpartition(".")[2]:
        files.convert(name, other, *options)
    assert files.sync()["changes"] == []
    return files
