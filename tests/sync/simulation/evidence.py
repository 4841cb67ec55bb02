"""What the files leave open about which record is which, and whether the report says so.

Where a file has no usable identifiers, Focal may read an edit otherwise than it happened. Such a
reading passes only if the report owns up to it, or if the file itself points that way.
"""

import itertools
import re
from dataclasses import dataclass
from datetime import datetime, timezone
from typing import NamedTuple
from urllib.parse import urlsplit

ALONE = {"url", "emails", "cell", "photo", "contents", "own date"}
QUOTED = {"url", "note", "emails", "cell", "home", "work", "location", "description", "title"}
WEAK = {"added", "parent", "zone", "transparency"}


class Reading(NamedTuple):
    """On one side, the record `key` is taken for `other`, and the reverse."""

    what: str
    side: int
    key: int
    other: int


@dataclass
class Doubt:
    number: str
    side: int
    old: int
    new: int
    answer: str
    twin: bool  # whether `new` is no edit, but an identical record that was there before


def mentions(text, name):
    return re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text) is not None


def words(conflict):
    return "\n".join(str(value) for name, value in conflict.items() if name != "number")


def rekey(view, keys):
    """The view with some keys replaced, also where they name a parent."""
    return {
        keys.get(key, key): (
            seen._replace(fields={**seen.fields, "parent": keys[seen.parent]})
            if seen.parent in keys
            else seen
        )
        for key, seen in view.items()
    }


def apply(views, readings):
    views = list(views)
    for what, side, key, other in readings:
        others = [one for one in range(len(views)) if one != side]
        for one in others if what == "other twin" else [side]:
            views[one] = rekey(views[one], {key: other, other: key})
    return views


def apply_to_base(base, readings):
    """A doubt may be about the other twin. Then the two change places in all but that file."""
    for what, _, key, other in readings:
        base = rekey(base, {key: other, other: key}) if what == "other twin" else base
    return base


def facts(view, key):
    """What can be seen of a record: its fields, each entry of a list, and a folder's contents."""
    found = {("contents", other) for other, seen in view.items() if seen.parent == key}
    for name, value in view[key].fields.items():
        entries = value if isinstance(value, tuple) and name != "when" else [value]
        found.update((name, entry) for entry in entries)
    if "url" in view[key].fields:
        found.add(("site", urlsplit(view[key].fields["url"]).hostname))
    dates = [seen.fields.get("added") for seen in view.values() if seen.kind == view[key].kind]
    if "added" in view[key].fields and dates.count(view[key].fields["added"]) == 1:
        found.add(("own date", view[key].fields["added"]))
    return found


class Evidence:
    """One file's changes since the last sync, as they look to someone who does not know them."""

    def __init__(self, side, last, now, blurred):
        self.side, self.last, self.now = side, last, now
        self.old = {key: facts(last, key) for key in last if last[key].kind != "separator"}
        self.new = {key: facts(now, key) for key in now if now[key].kind != "separator"}
        known = {seen.identifier for seen in last.values()} - {None}
        kept = known & {seen.identifier for seen in now.values()}
        # While the file keeps some of its identifiers, every one of them decides.
        self.nameless = [k for k in self.old if not (kept and last[k].identifier)]
        # Identical records that were once without identifiers may have changed places then.
        self.blurred = [k for k in self.old if k in blurred or k in self.nameless]
        self.lost = [k for k in self.nameless if self.changed(k)]
        arrived = [k for k in self.new if now[k].identifier not in kept]
        self.found = [k for k in arrived if self.changed(k)]

    def changed(self, key):
        differences = self.old.get(key, set()) ^ self.new.get(key, set())
        return any(name != "own date" for name, _ in differences)

    def shared(self, old, new):
        if old not in self.old or new not in self.new:
            return set()
        return {fact for fact in self.old[old] & self.new[new] if fact[0] not in WEAK}

    def telling(self, old, new):
        names = {name for name, _ in self.shared(old, new)}
        if self.last[old].kind == "folder":
            return bool(names)
        return bool(names & ALONE) or "name" in names and len(names) > 1

    def is_unchanged(self, old, new):
        return new in self.now and self.last[old].fields == self.now[new].fields

    def misleading(self, old, new):
        """Whether the file itself says that these two, which are not one record, are."""
        if new not in self.old and self.is_unchanged(old, new) and not self.is_unchanged(old, old):
            return True  # a copy was made, and then the original was edited
        rivals = max(len(self.shared(old, old)), len(self.shared(new, new)))
        shared = self.shared(old, new)
        whole = shared == {fact for fact in self.old[old] if fact[0] not in WEAK}
        return (whole or self.telling(old, new)) and len(shared) > rivals

    def decided(self, key):
        """Whether the record is plainly the one best match for its old self."""
        rivals = [self.shared(key, other) for other in self.found if other != key]
        rivals += [self.shared(other, key) for other in self.nameless if other != key]
        own = self.shared(key, key)
        if self.last[key].kind == "folder" and len(own) < 2:
            return False
        return self.telling(key, key) and all(len(rival) < len(own) for rival in rivals)

    def pairs(self):
        pairs = list(itertools.product(self.lost, self.found))
        # A record without an identifier may be one that has lost it.
        gone = [key for key in self.old if key not in self.new and key not in self.lost]
        pairs += itertools.product(gone, [k for k in self.found if not self.now[k].identifier])
        return [(old, new) for old, new in pairs if self.last[old].kind == self.now[new].kind]

    def twins(self, known):
        """The pairs of records that only their hidden data or their place tells apart."""
        pairs = itertools.combinations(known, 2)
        return [(one, other) for one, other in pairs if known[one] == known[other]]

    def owned_twins(self, notes):
        """The pairs that looked the same, of which a note says that it may have mixed them up."""
        notes = [note for note in notes if "more than once" in note]
        named = [k for k in self.nameless if any(mentions(n, self.last[k].name) for n in notes)]
        pairs = self.twins({key: {**self.last[key].fields, "parent": None} for key in named})
        return [Reading("twins", self.side, *pair) for pair in pairs]

    def replacements(self, notes):
        """The readings in which a new record passes for a deleted one."""
        return [
            reading
            for reading in self.readings(
                [n for n in notes if "is taken for" in n], itertools.count()
            )
            if reading.what == "mistaken"
            and reading.key not in self.last
            and reading.other not in self.now
        ]

    def renewed_twins(self, notes):
        """The new records that a note says may have been taken for their old twins."""
        notes = [note for note in notes if "more than once, under new identifiers" in note]
        return [k for k in self.found if any(mentions(note, self.now[k].name) for note in notes)]

    def readings(self, notes, keys):
        def noted(*records):
            return any(all(mentions(note, seen.name) for seen in records) for note in notes)

        def is_noted_as_lost(seen):
            return any(mentions(note.partition(" and gained ")[0], seen.name) for note in notes)

        for old, new in self.pairs():
            if old != new:
                if noted(self.now[new]) or self.misleading(old, new):
                    yield Reading("mistaken", self.side, new, old)
            elif (
                is_noted_as_lost(self.last[old]) and noted(self.now[new]) and not self.decided(old)
            ):
                yield Reading("split", self.side, old, next(keys))
            elif any("in doubt whether" in n and mentions(n, self.now[new].name) for n in notes):
                yield Reading("split", self.side, old, next(keys))
            elif any(self.misleading(*pair) for pair in self.pairs() if pair.count(old) == 1):
                yield Reading("split", self.side, old, next(keys))
        for key in self.found:
            if key not in self.last and noted(self.now[key]):
                yield Reading("kept apart", self.side, key, next(keys))
        for one, other in self.twins({key: self.old[key] for key in self.blurred}):
            # Nothing is guessed in this run about twins that this file has not changed.
            if noted(self.last[one]) or one not in self.lost and other not in self.lost:
                yield Reading("twins", self.side, one, other)
        for one, other in self.twins(self.new):
            if {one, other} & {*self.nameless} and {one, other} & {*self.found}:
                yield Reading("twins", self.side, one, other)


def readings(evidence, notes, conflicts, keys, given):
    """Each set of readings that the notes allow, the plainest first."""
    if conflicts:
        # A conflict can keep a split from showing in the files, so there the notes are believed.
        apart = [note for note in notes if "too little" in note]
        found = [reading for one in evidence for reading in one.readings(apart, keys)]
        if splits := [reading for reading in found if reading.what == "split" and apart]:
            yield splits
    yield ()
    single = [reading for one in evidence for reading in one.readings(notes, keys)]
    single = list(dict.fromkeys(single + given))
    sets = (itertools.combinations(single, size) for size in range(1, 5))
    yield from itertools.islice(itertools.chain.from_iterable(sets), 400)


def fits_dates(conflict, old, new):
    """A doubt tells events of one title apart by the days on which they start."""
    texts = conflict["place"], conflict["text"].partition(" may be the same")[0]
    days = [re.search(r'" on (\d{4})-(\d\d)-(\d\d)$', text) for text in texts]
    return all(
        seen.fields["when"][0].startswith("".join(day.groups()))
        for seen, day in zip((old, new), days)
        if day
    )


def resemblance(seen, tree):
    """How many of the record's values the report's tree has, less those that it lacks."""

    def plain(value):
        return re.sub(r"\W", "", str(value))

    values = [value for name, value in seen.fields.items() if name in QUOTED]
    values = [one for value in values for one in (value if isinstance(value, tuple) else [value])]
    if "added" in seen.fields:
        values.append(f"{datetime.fromtimestamp(seen.fields['added'], timezone.utc):%Y-%m-%d}")
    text = plain(str(tree).replace("\\n", ""))
    return sum(1 if plain(value) in text else -1 for value in values)


def subjects_of_doubt(conflict, evidence, taken):
    """Each (side, old key, new key, twin) that a doubt may be about, the likeliest first."""
    text = words(conflict)
    digits = re.sub(r"[-:() ]", "", text)
    found = []
    for one in evidence:
        twins = one.twins({key: one.old[key] for key in one.nameless})
        twins += [pair[::-1] for pair in twins]
        halved = [(old, new) for old, new in twins if old in one.lost and new not in one.lost]
        halved = halved if "looks the same" in text else []
        for old, new in dict.fromkeys(one.pairs() + halved):
            named = mentions(text, one.last[old].name) and mentions(text, one.now[new].name)
            dated = fits_dates(conflict, one.last[old], one.now[new])
            if named and dated and (one.side, old) not in taken:
                values = [value for _, value in one.old[old] | one.new[new]]
                quoted = sum(isinstance(v, str) and (v in text or v in digits) for v in values)
                found.append(
                    (
                        resemblance(one.last[old], conflict.get("base")),
                        len(one.shared(old, new)),
                        quoted,
                        (one.side, old, new, (old, new) in halved and new not in one.found),
                    )
                )
    subjects = [subject for *_, subject in sorted(found, reverse=True)]
    # Of two identical records, the doubt may as well be about the one that stayed.
    subjects += [(side, new, old, twin) for side, old, new, twin in subjects if twin]
    # Or one was edited, and a note says that it may have been the other.
    for side, old, new, twin in list(subjects):
        for other in evidence[side].nameless:
            if not twin and other != old and evidence[side].old[other] == evidence[side].old[old]:
                subjects.append((side, other, {old: other, other: old}.get(new, new), False))
    return list(dict.fromkeys(subjects))


def is_named(conflict, subject, views):
    """Whether the doubt gives the name that its new record has in this reading."""
    side, _, new, twin = subject
    return twin or new not in views[side] or mentions(words(conflict), views[side][new].name)


def guesses(subjects):
    """The ways to give each doubt its own subject, the likeliest first."""
    ways = itertools.islice(itertools.product(*subjects.values()), 20000)
    apart = (way for way in ways if len({subject[:2] for subject in way}) == len(way))
    return list(itertools.islice(apart, 24))
