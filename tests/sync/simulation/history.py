"""One seeded history: rounds of edits, each followed by a sync, a check and a settlement."""

import json
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from random import Random
from xml.etree.ElementTree import ParseError

import command

from . import browsers, subjects, tables
from .checking import Fault
from .editor import Editor
from .evidence import mentions, words
from .icalendar import ICalendar
from .oracle import SIDES, Oracle
from .records import Malformed
from .vcard import VCard, VCard4, VCardWithoutUids

ROUNDS = 8

# Each configuration takes its line-ups in turn, by seed.
CONFIGURATIONS = {
    "vcard": [(VCard, VCard)],
    "vcard-without-uids": [(VCardWithoutUids, VCardWithoutUids)],
    "vcard-csv": [(VCard, tables.Google), (VCard, tables.Outlook)],
    "icalendar": [(ICalendar, ICalendar)],
    "icalendar-csv": [(ICalendar, tables.Events)],
    "html-chromium": [(browsers.Netscape, browsers.Chromium)],
    "firefox-xbel": [(browsers.Firefox, browsers.Xbel)],
    "three": [
        (VCard, tables.Google, VCard4),
        (ICalendar, tables.Events, ICalendar),
        (browsers.Netscape, browsers.Chromium, browsers.Firefox),
        (VCard, tables.Google, tables.Outlook),
        (ICalendar, tables.Events, ICalendar),
        (browsers.Netscape, browsers.Chromium, browsers.Firefox),
    ],
}


class Failure(Exception):
    def __init__(self, *faults):
        self.faults = faults


class History:
    def __init__(self, configuration, seed, folder, keep):
        self.random = random = Random(f"{configuration} {seed}")
        self.folder = folder
        self.keep = keep
        self.lines = []
        self.counts = Counter()
        self.now = int(command.NOW)
        self.numbers = {}
        line_ups = CONFIGURATIONS[configuration]
        line_up = line_ups[seed % len(line_ups)]
        self.applications = [kind(folder / side, random) for side, kind in zip(SIDES, line_up)]
        holds = self.applications[0].holds
        subject = subjects.Contacts if "emails" in holds else subjects.Events
        subject = subjects.Bookmarks if "url" in holds else subject
        self.editor = Editor(self.applications, subject(random), random, self.lines.append)
        self.oracle = Oracle(self.applications, self.editor.keys, self.counts, self.lines.append)

    def play(self):
        self.tick()
        self.editor.fill()
        self.settle(self.sync())
        for number in range(1, ROUNDS + 1):
            self.lines.append(f"\nRound {number}")
            self.counts["rounds"] += 1
            self.editor.play(self.oracle.base, self.oracle.frozen())
            report = self.sync()
            if self.random.random() < 0.2:
                self.check_idle(report)
            if number == ROUNDS or self.random.random() < 0.7:
                self.settle(report)

    def tick(self):
        self.now += 600
        for application in self.applications:
            application.now = self.now + 300

    def contents(self):
        return [application.path.read_bytes() for application in self.applications]

    def launch(self, options):
        self.tick()
        self.counts["runs"] += 1
        paths = [application.path for application in self.applications]
        arguments = ["sync", "--json", "--archive", self.folder / "archive", *options, *paths]
        self.lines.append(f"run {self.counts['runs']}: sync {' '.join(options)}")
        if self.keep:
            earlier = shutil.ignore_patterns("before-*")
            shutil.copytree(
                self.folder, self.folder / f"before-{self.counts['runs']}", ignore=earlier
            )
        environment = {"SOURCE_DATE_EPOCH": str(self.now), "XDG_STATE_HOME": str(self.folder)}
        try:
            result = command.run(*arguments, env=environment, timeout=60)
        except (AssertionError, subprocess.TimeoutExpired) as error:
            raise Failure(Fault("crash", str(error)))
        self.lines.append(f"status {result.returncode}: {(result.stdout + result.stderr).decode()}")
        return result

    def run(self, options=()):
        before = self.contents()
        result = self.launch(options)
        if result.returncode == 2:
            if self.contents() != before:
                raise Failure(Fault("error", "status 2, but a file was written"))
            self.counts["guards"] += 1
            result = self.launch([*options, "--force"])
        if result.returncode == 2:
            raise Failure(Fault("error", result.stderr.decode().strip()))
        report = json.loads(result.stdout)
        if report.get("unwritten"):
            raise Failure(Fault("unwritten", str(report["unwritten"])))
        if result.returncode != bool(report["conflicts"]):
            raise Failure(Fault("error", f"status {result.returncode} does not fit the report"))
        return report

    def sync(self, options=(), choices=None, answered=False):
        before = [application.view() for application in self.applications]
        report = self.run(options)
        for application in self.applications:
            try:
                application.load()
            except (Malformed, ParseError, ValueError, LookupError) as error:
                kind = getattr(error, "kind", "malformed file")
                raise Failure(Fault(kind, f"{application.path.name}: {error!r}"))
        faults = self.oracle.judge(before, report, choices or {}, answered)
        if faults:
            raise Failure(*faults)
        self.check_numbers(report)
        self.counts["notes"] += len(report.get("notes", []))
        return report

    def check_numbers(self, report):
        """A conflict that is reported again in the same words has the same number."""
        numbers = {}
        for conflict in report["conflicts"]:
            numbers.setdefault(words(conflict), set()).add(conflict.get("number"))
        for text, old in self.numbers.items():
            if text in numbers and not old & numbers[text]:
                raise Failure(Fault("renumbered conflict", text))
        old = set().union(*self.numbers.values()) - {None}
        new = [one for one in report["conflicts"] if one.get("number") not in old]
        self.counts["conflicts"] += sum(not conflict.get("doubt") for conflict in new)
        self.numbers = numbers

    def check_idle(self, report):
        # Saving a file in another layout keeps the run from ending at the digests.
        if self.random.random() < 0.5:
            application = self.random.choice(self.applications)
            application.restyle()
            application.save()
        before = self.contents()
        again = self.run()
        numbers = [
            sorted(str(c.get("number")) for c in one["conflicts"]) for one in (report, again)
        ]
        if self.contents() != before or again["changes"] or numbers[0] != numbers[1]:
            raise Failure(Fault("not idle", str(again)))

    def settle(self, report):
        """Answers the doubts first, since a record that is known again may be in conflict."""
        for _ in range(4):
            if self.oracle.doubts:
                answers = [
                    f"--choose={doubt.number}={doubt.answer}" for doubt in self.oracle.doubts
                ]
                report = self.sync(answers, answered=True)
            elif report["conflicts"]:
                report = self.sync(*self.choose(report["conflicts"]))
        if report["conflicts"]:
            raise Failure(Fault("unsettled conflict", str(report["conflicts"])))

    def choose(self, conflicts):
        """Options that settle the conflicts, and by key the side that they choose."""
        disputes = self.oracle.disputes
        sides = range(len(self.applications))
        about = [
            [one for one in disputes if any(mentions(words(conflict), name) for name in one.names)]
            for conflict in conflicts
        ]
        keys = [{key for one in some for key in one.places} for some in about]
        distinct = sum(map(len, keys)) == len(set().union(*keys))
        # Keeping a record that one side deleted can uncover a conflict between the other two.
        layered = any(len(some) > 1 for some in about) and len(sides) > 2
        # The choice for a series settles its dates, and its other fields are then asked about.
        layered |= any(
            any(one.reason == "rescheduled" for one in some)
            and any(one.exact and one.reason not in ("times", "deleted") for one in some)
            for some in about
        )
        if not distinct or layered or "number" not in conflicts[0] or self.random.random() < 0.3:
            side = self.random.choice(self.able(disputes) or sides)
            return ["--prefer", SIDES[side]], dict.fromkeys(set().union(*keys), side)
        options, choices = [], {}
        for conflict, some, own in zip(conflicts, about, keys):
            side = self.random.choice(self.able(some) or sides)
            options.append(f"--choose={conflict['number']}={SIDES[side]}")
            choices.update(dict.fromkeys(own, side))
        return options, choices

    def able(self, disputes):
        """The sides whose format holds something of each thing that is in dispute."""
        places = [names for dispute in disputes for names in dispute.places.values() if names]
        return [
            side
            for side, application in enumerate(self.applications)
            if all(names & application.holds for names in places)
        ]


def play(configuration, seed, keep=None):
    """(faults, counts) of a history. With `keep`, that folder gets each run's files and a log."""
    memory = "/dev/shm" if Path("/dev/shm").is_dir() else None
    with tempfile.TemporaryDirectory(prefix="focal-simulation-", dir=memory) as scratch:
        folder = Path(keep or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=not keep)
        history = History(configuration, seed, folder, bool(keep))
        faults = ()
        try:
            history.play()
        except Failure as failure:
            faults = failure.faults
        finally:
            if keep:
                lines = history.lines + [f"{kind}: {text}" for kind, text in faults]
                (folder / "log").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return faults, history.counts
