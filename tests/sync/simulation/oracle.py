"""Judges each run of the command, and remembers what the files have agreed on."""

import itertools
from collections import Counter

from . import checking, evidence
from .checking import Fault
from .evidence import Doubt, Evidence, Reading, mentions, rekey, words
from .merging import Dispute, Merge, agreed

SIDES = "abc"


class Oracle:
    def __init__(self, applications, keys, counts, log):
        self.applications = applications
        self.keys = keys
        self.counts = counts
        self.log = log
        self.base = {}
        self.last = [{} for _ in applications]  # each file after the last run
        self.gone = [{} for _ in applications]  # what each has deleted, while that is in conflict
        self.blurred = [set() for _ in applications]
        self.owned = (
            []
        )  # readings that were allowed, while a conflict may hide that they were taken
        self.joined = []  # twins that this run makes one
        self.departed = set()
        self.doubts = []
        self.disputes = []

    def disputed(self):
        """By key, the fields that are in conflict, or None for a whole record."""
        places = {}
        for dispute in self.disputes:
            for key, names in dispute.places.items():
                held = places.get(key, set())
                places[key] = None if None in (held, names) else held | names
        return places

    def frozen(self):
        """What the user leaves alone while conflicts are open, in the form of `disputed`."""
        wide = [key for one in self.disputes if len(one.places) > 1 for key in one.places]
        return {**self.disputed(), **dict.fromkeys(wide + [one.new for one in self.doubts])}

    def judge(self, before, report, choices, answered):
        """The faults of a run, given the views before it. The applications hold its result."""
        swaps, self.joined = [], []
        if answered:
            before, choices, swaps = self.answer(before)
        files = zip(self.last, before, self.blurred)
        sides = [Evidence(side, *file) for side, file in enumerate(files)]
        notes = report.get("notes", [])
        self.blurred = [{*side.blurred, *side.renewed_twins(notes)} for side in sides]
        known = {doubt.number for doubt in self.doubts}
        doubts = [one for one in report["conflicts"] if one.get("doubt")]
        taken = {(doubt.side, doubt.old) for doubt in self.doubts}
        subjects = {}
        if known - {conflict["number"] for conflict in doubts}:
            return [Fault("renumbered conflict", f"a doubt is gone, of {self.doubts}")]
        for conflict in doubts:
            if conflict["number"] not in known:
                subjects[conflict["number"]] = evidence.subjects_of_doubt(conflict, sides, taken)
                if not subjects[conflict["number"]]:
                    return [Fault("false conflict", f"a needless doubt: {conflict}")]
        guesses = evidence.guesses(subjects)
        if not guesses:
            return [Fault("false conflict", f"two doubts about one record: {doubts}")]
        asked = [conflict for conflict in doubts if conflict["number"] in subjects]
        best = None
        self.owned += [reading for side in sides for reading in side.owned_twins(notes)]
        if any("another file has deleted too" in note for note in notes):
            self.joined += [(one.key, one.other) for one in self.owned]
        swaps += self.owned + self.restorations(sides, notes)
        doubted = {(doubt.side, doubt.old) for doubt in self.doubts}
        swaps += [
            one._replace(what="other twin")
            for one in self.owned
            if one.what == "twins" and doubted & {(one.side, one.key), (one.side, one.other)}
        ]
        base = self.base
        self.owned += [reading for side in sides for reading in side.replacements(notes)]
        for readings in evidence.readings(sides, notes, report["conflicts"], self.keys, swaps):
            swapped = evidence.apply(before, [one for one in readings if one.what == "twins"])
            for guess in guesses:
                if not all(evidence.is_named(*pair, swapped) for pair in zip(asked, guess)):
                    continue
                # A record that is in doubt has not been split for good.
                doubted = {(side, key) for side, *keys, _ in guess for key in keys}
                if any(one.what == "split" and (one.side, one.key) in doubted for one in readings):
                    continue
                new, splits = self.read_doubts(dict(zip(subjects, guess)), before, doubts)
                views = evidence.apply(before, [*readings, *splits])
                self.base = evidence.apply_to_base(base, readings)
                faults, disputes = self.compare(views, report, choices, self.doubts + new, answered)
                if not faults:
                    self.adopt(disputes, new, readings)
                    for side, old, other, _ in guess:
                        self.counts["doubts despite good evidence"] += old == other and sides[
                            side
                        ].decided(old)
                    return []
                best = faults if best is None or len(faults) < len(best) else best
        return best or [Fault("false conflict", f"no reading fits the doubts: {doubts}")]

    def restorations(self, sides, notes):
        """A new record may pass for one whose deletion is in conflict, put back."""

        def passes(old, new):
            same = {**old.fields, "parent": None} == {**new.fields, "parent": None}
            guesses = [note for note in notes if "is taken for" in note]
            return same or any(mentions(n, old.name) and mentions(n, new.name) for n in guesses)

        return [
            Reading("restored", one.side, new, old)
            for one, gone in zip(sides, self.gone)
            for old, seen in gone.items()
            for new in one.found
            if new not in one.last and passes(seen, one.now[new])
        ]

    def read_doubts(self, subjects, before, conflicts):
        """Until a doubt is settled, the old record and the new one are two."""
        doubts, splits = [], {}
        texts = {conflict["number"]: words(conflict) for conflict in conflicts}
        for number, (side, old, new, twin) in subjects.items():
            if twin:
                stayed = (
                    old in before[side] and before[side][old].fields == self.last[side][old].fields
                )
                edited = new if stayed else old
                if edited in before[side]:
                    splits[side, edited] = Reading("doubted", side, edited, next(self.keys))
                if stayed:
                    splits[side, old] = Reading("twins", side, old, new)
                same = self.quotes(texts[number], new) and not self.quotes(texts[number], old)
                doubts.append(Doubt(number, side, old, new, "same" if same else SIDES[side], True))
                continue
            for key in old, new:
                if key in before[side] and key in self.last[side] and (side, key) not in splits:
                    splits[side, key] = Reading("doubted", side, key, next(self.keys))
            answer = "same" if old == new else SIDES[side]
            apart = splits[side, new].other if (side, new) in splits else new
            doubts.append(Doubt(number, side, old, apart, answer, False))
        return doubts, list(splits.values())

    def quotes(self, text, key):
        """Whether the text gives an identifier of the record."""
        known = [view[key].identifier for view in self.last if key in view]
        return any((one if isinstance(one, str) else one[0]) in text for one in known if one)

    def answer(self, views):
        """The views once the doubts are settled, the choices made, and the readings left open."""
        choices, swaps = {}, []
        for doubt in self.doubts:
            if doubt.twin:
                choices[doubt.old] = choices[doubt.new] = doubt.side
                if doubt.answer != "same":
                    swaps.append(Reading("twins", doubt.side, doubt.old, doubt.new))
                else:
                    self.joined.append((doubt.old, doubt.new))
            elif doubt.answer == "same":
                views = [self.join(view, doubt, side) for side, view in enumerate(views)]
                self.last = [self.join(view, doubt, side) for side, view in enumerate(self.last)]
                self.base = self.join(self.base, doubt, None)
            else:
                choices[doubt.old] = doubt.side
        self.doubts = []
        return views, choices, swaps

    @staticmethod
    def join(view, doubt, side):
        if side != doubt.side:
            view = {key: seen for key, seen in view.items() if key != doubt.new}
        return rekey(view, {doubt.new: doubt.old})

    def compare(self, views, report, choices, doubts, answered):
        merge = Merge(self.applications, self.base, views, doubts)
        conflicts = [one for one in report["conflicts"] if not one.get("doubt")]
        texts = [words(conflict) for conflict in report["conflicts"]]
        faults, active, remaining = [], [], []
        if any(one["place"].startswith("the order in ") for one in conflicts):
            merge.disputes += self.order_disputes(views)
        for dispute in merge.disputes:
            named = any(mentions(text, name) for text in texts for name in dispute.names)
            chosen = [choices[key] for key in dispute.places if key in choices]
            # The answer to a doubt does not settle a conflict around it that is still reported.
            if chosen and not (named and answered):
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
            self.allow_joined(expected)
            faults += checking.check_file(side, merge, expected, self.departed)
        if not faults:
            after = [application.view() for application in self.applications]
            disputed = {key for dispute in (*active, *self.disputes) for key in dispute.places}
            disputed |= {doubt.new for doubt in doubts}
            faults += checking.check_order(self.applications, self.last, views, after, disputed)
            if not texts:
                faults += checking.check_agreement(self.applications, after)
        return faults, remaining

    def allow_joined(self, expected):
        """Of two that are made one, the one that stays gains what only the other had."""
        for key, other in self.joined + [pair[::-1] for pair in self.joined]:
            if key in expected and other in self.base:
                for name, values in expected[key][1].items():
                    if None in values:
                        values.add(self.base[other].fields.get(name))

    def order_disputes(self, views):
        """The records that two sides have each moved within their folder, and not alike."""
        moved = Counter()
        for last, view in zip(self.last, views):
            moved.update(set().union(*checking.all_inversions(last, view)))
        keys = {key for key, count in moved.items() if count > 1}
        keys.update(*(one.places for one in self.disputes if one.reason == "order"))
        folders = {}
        for one, other in itertools.combinations(views, 2):
            for pair in checking.all_inversions(one, other):
                if keys.intersection(pair):
                    folders.setdefault(one[pair[0]].parent, {}).update({k: one[k] for k in pair})
        return [
            Dispute("order", {k: set() for k in some}, False, names={s.name for s in some.values()})
            for some in folders.values()
        ]

    def adopt(self, disputes, doubts, readings):
        for reading in readings:
            self.counts[f"read as {reading.what}"] += 1
        if readings or doubts:
            self.log(f"read as {[*readings, *doubts]}")
        self.counts["doubts"] += len(doubts)
        self.doubts += doubts
        self.disputes = disputes
        self.owned = [one for one in self.owned if {one.key, one.other} & {*self.disputed()}]
        self.departed |= {seen.name for seen in self.base.values()}
        earlier = [{**gone, **last} for gone, last in zip(self.gone, self.last)]
        self.last = [application.view() for application in self.applications]
        self.base = agreed(self.applications, self.base, self.last, self.disputed())
        self.gone = [
            {key: seen for key, seen in had.items() if key in self.base and key not in last}
            for had, last in zip(earlier, self.last)
        ]
