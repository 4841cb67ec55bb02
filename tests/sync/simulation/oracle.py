"""Judges each run of the command, and remembers what the files have agreed on."""

import itertools

from . import checking, evidence
from .checking import Fault
from .evidence import Doubt, Evidence, Reading, mentions, rekey, words
from .merging import Merge, agreed


class Oracle:
    def __init__(self, applications, keys, counts, log):
        self.applications = applications
        self.keys = keys
        self.counts = counts
        self.log = log
        self.base = {}
        self.last = [{} for _ in applications]  # each file after the last run
        self.departed = set()
        self.doubts = []
        self.disputes = []

    def frozen(self):
        """By key, the fields that are in conflict, or None for a whole record."""
        places = {doubt.new: None for doubt in self.doubts}
        for dispute in self.disputes:
            for key, names in dispute.places.items():
                held = places.get(key, set())
                simple = len(dispute.places) == 1 and names and held is not None
                places[key] = held | names if simple else None
        return places

    def judge(self, before, report, choices, answered):
        """The faults of a run, given the views before it. The applications hold its result."""
        if answered:
            before, choices = self.answer(before)
        sides = [Evidence(side, *pair) for side, pair in enumerate(zip(self.last, before))]
        known = {doubt.number for doubt in self.doubts}
        doubts = [one for one in report["conflicts"] if one.get("doubt")]
        taken = {(doubt.side, doubt.old) for doubt in self.doubts}
        subjects = {}
        for conflict in doubts:
            if conflict["number"] not in known:
                subjects[conflict["number"]] = evidence.subjects_of_doubt(conflict, sides, taken)
                if not subjects[conflict["number"]]:
                    return [Fault("false conflict", f"a needless doubt: {conflict}")]
        if known - {conflict["number"] for conflict in doubts}:
            return [Fault("forgotten conflict", f"a doubt is gone, of {self.doubts}")]
        best = None
        for readings in evidence.readings(sides, report.get("notes", []), self.keys):
            for guess in itertools.islice(itertools.product(*subjects.values()), 24):
                new, splits = self.read_doubts(dict(zip(subjects, guess)), before, readings)
                views = evidence.apply(before, [*readings, *splits])
                faults, disputes = self.compare(views, report, choices, self.doubts + new)
                if not faults:
                    self.adopt(disputes, new, readings)
                    return []
                best = faults if best is None or len(faults) < len(best) else best
        return best

    def read_doubts(self, subjects, before, readings):
        """Until a doubt is settled, the old record and the new one are two."""
        doubts, splits = [], {}
        for number, (side, old, new) in subjects.items():
            for key in old, new:
                if key in before[side] and key in self.last[side] and (side, key) not in splits:
                    splits[side, key] = Reading("doubted", side, key, next(self.keys))
            apart = splits[side, new].other if (side, new) in splits else new
            doubts.append(Doubt(number, side, old, apart, old == new))
        return doubts, list(splits.values())

    def answer(self, views):
        """The views once the doubts are settled truthfully, and the choices that this makes."""
        choices = {}
        for doubt in self.doubts:
            if doubt.same:
                views = [self.join(view, doubt, side) for side, view in enumerate(views)]
                self.last = [self.join(view, doubt, side) for side, view in enumerate(self.last)]
                self.base = self.join(self.base, doubt, None)
            else:
                choices[doubt.old] = doubt.side
        self.doubts = []
        return views, choices

    @staticmethod
    def join(view, doubt, side):
        if side != doubt.side:
            view = {key: seen for key, seen in view.items() if key != doubt.new}
        return rekey(view, {doubt.new: doubt.old})

    def compare(self, views, report, choices, doubts):
        merge = Merge(self.applications, self.base, views, doubts)
        conflicts = [one for one in report["conflicts"] if not one.get("doubt")]
        texts = [words(conflict) for conflict in report["conflicts"]]
        faults, active, remaining = [], [], []
        for dispute in merge.disputes:
            named = any(mentions(text, name) for text in texts for name in dispute.names)
            chosen = [choices[key] for key in dispute.places if key in choices]
            if chosen:
                choices = {**dict.fromkeys(dispute.places, chosen[0]), **choices}
            if dispute.required and not named and not chosen:
                faults.append(Fault("missed conflict", f"{dispute.reason}: {dispute.places}"))
            if dispute.required or named or chosen:
                active.append(dispute)
            if named:
                remaining.append(dispute)
        names = {name for one in remaining if one.reason != "doubt" for name in one.names}
        for conflict in conflicts:
            if not any(mentions(words(conflict), name) for name in names):
                faults.append(Fault("false conflict", str(conflict)))
        for side in merge.sides:
            expected = merge.expect(side, active, choices)
            faults += checking.check_file(side, merge, expected, self.departed)
        if not faults:
            after = [application.view() for application in self.applications]
            disputed = {key for dispute in (*active, *self.disputes) for key in dispute.places}
            disputed |= {doubt.new for doubt in doubts}
            faults += checking.check_order(self.applications, self.last, views, after, disputed)
            if not texts:
                faults += checking.check_agreement(self.applications, after)
        return faults, remaining

    def adopt(self, disputes, doubts, readings):
        for reading in readings:
            self.counts[f"read as {reading.what}"] += 1
        if readings or doubts:
            self.log(f"read as {[*readings, *doubts]}")
        self.counts["doubts"] += len(doubts)
        self.doubts += doubts
        self.disputes = disputes
        self.departed |= {seen.name for seen in self.base.values()}
        self.last = [application.view() for application in self.applications]
        self.base = agreed(self.applications, self.base, self.last)
