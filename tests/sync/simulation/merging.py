"""What a sync should give: a three-way merge of records whose identity is known."""

import itertools
from dataclasses import dataclass, field

from .records import Seen, present
from .subjects import LISTS

TIMES = {"when", "zone"}
PHONES = {"cell", "home", "work"}
MUST, MAY, MUST_NOT = "must", "may", "must not"


@dataclass
class Dispute:
    """A true conflict. One that is not `required` may just as well be merged."""

    reason: str
    places: dict  # by key, the fields that are in dispute, or None for the whole record
    required: bool = True
    exact: bool = False  # whether each file must keep just what it has there
    subject: int = None  # the record that a doubt is about
    names: set = field(default_factory=set)


class Merge:
    def __init__(self, applications, base, views, doubts=()):
        self.applications = applications
        self.base = base
        self.views = views
        self.sides = range(len(views))
        self.kinds = {key: seen.kind for view in (base, *views) for key, seen in view.items()}
        self.holders = {key: [s for s in self.sides if key in views[s]] for key in self.kinds}
        self.changes = {
            key: {s: self.changed(s, key) for s in self.holders[key]} for key in self.kinds
        }
        self.deleted = {key for key in base if self.lacking(key)}
        self.strays = set()
        self.disputes = []
        self.merged = {key: self.merge_fields(key) for key in self.kinds}
        self.find_deletions()
        self.find_reschedulings()
        self.find_cycles()
        for doubt in doubts:
            places = {key: {"parent"} for key in self.children(doubt.old)}
            places.update(self.deletion_around(doubt.old))
            self.disputes.append(Dispute("doubt", places, subject=doubt.old))
        for dispute in self.disputes:
            dispute.names = {seen.name for key in dispute.places for seen in self.versions(key)}

    def versions(self, key):
        return [view[key] for view in (self.base, *self.views) if key in view]

    def old(self, key, name):
        return self.base[key].fields.get(name) if key in self.base else None

    def value(self, side, key, name):
        return self.views[side][key].fields.get(name)

    def lacking(self, key):
        able = [s for s in self.sides if self.applications[s].can_hold(self.kinds[key])]
        return [side for side in able if key not in self.views[side]]

    def changed(self, side, key):
        fields, old = (
            self.views[side][key].fields,
            self.base[key].fields if key in self.base else {},
        )
        return {name for name in self.applications[side].holds if fields.get(name) != old.get(name)}

    def editors(self, key, names=None):
        changes = self.changes[key].items()
        return {side for side, changed in changes if (changed & names if names else changed)}

    def children(self, parent):
        return [key for key in self.kinds if any(s.parent == parent for s in self.versions(key))]

    def merge_fields(self, key):
        """The merged fields. One that is in dispute has no value that matters."""
        merged = dict(self.base[key].fields) if key in self.base else {}
        for name in sorted(set().union(*self.changes[key].values())):
            values = {self.value(side, key, name) for side in self.editors(key, {name})}
            if len(values) == 1:
                (merged[name],) = values
            elif name in LISTS:
                old, sets = set(self.old(key, name) or ()), [set(value or ()) for value in values]
                kept = old.intersection(*sets) | (set().union(*sets) - old)
                merged[name] = tuple(sorted(kept)) or None
                # Two additions are no conflict, but two edits of one entry may be.
                if sum(bool(old - entries) for entries in sets) > 1 or not old and name in PHONES:
                    names = PHONES if name in PHONES else {name}
                    self.disputes.append(Dispute(name, {key: names}, required=False))
            elif name not in TIMES:
                self.disputes.append(Dispute(name, {key: {name}}, exact=True))
        editors = self.editors(key, TIMES)
        for name in TIMES:
            able = [side for side in editors if name in self.applications[side].holds]
            if len({self.value(side, key, name) for side in able}) > 1:
                self.disputes.append(Dispute("times", {key: TIMES}, exact=True))
                break
        return merged

    def gone_with(self, key):
        """The deleted records that were inside this one."""
        found, waiting = set(), [key]
        while waiting:
            inside = self.deleted.intersection(self.children(waiting.pop())) - found
            found |= inside
            waiting += inside
        return found

    def deletion_around(self, key):
        """A deleted record, the deleted folders or series around it, and all inside them."""
        found, waiting = {key}, [key]
        while waiting:
            around = {seen.parent for seen in self.versions(waiting.pop())} & self.deleted - found
            found |= around
            waiting += around
        return dict.fromkeys(found.union(*map(self.gone_with, found)))

    def inside_new(self, folder):
        """What waits with a new folder that the other files cannot have yet, as places."""
        places = {}
        for key in self.children(folder):
            places[key] = {"parent"} if key in self.base else None
            if key not in self.base:
                places.update(self.inside_new(key))
        return places

    def find_deletions(self):
        for key, kind in self.kinds.items():
            if key in self.deleted:
                if self.editors(key):
                    places = self.deletion_around(key)
                    self.disputes.append(Dispute("deleted", places, exact=len(places) == 1))
                continue
            parents = {self.value(side, key, "parent") for side in self.editors(key, {"parent"})}
            for parent in (parents or {self.old(key, "parent")}) & self.deleted:
                places = self.deletion_around(parent)
                places[key] = {"parent"} if kind != "event" and key in self.base else None
                if kind == "folder" and key not in self.base:
                    places.update(self.inside_new(key))
                required = kind != "separator" and bool(self.editors(key))
                if kind == "event" and key in self.base:
                    # A table lost the series' row and kept the override's, which may go or stay.
                    self.strays.add(key)
                    lacking = set(self.lacking(parent))
                    required = bool(self.editors(key) - lacking)
                if kind == "separator":
                    self.strays.add(key)
                self.disputes.append(Dispute("inside what was deleted", places, required))

    def has_new_start(self, key):
        """A new end alone leaves every occurrence where it was."""
        starts = {self.value(side, key, "when")[0] for side in self.editors(key, {"when"})}
        return self.editors(key, {"zone"}) or starts - {self.old(key, "when")[0]}

    def find_reschedulings(self):
        for key in self.base:
            movers = self.editors(key, TIMES | {"rule"})
            if not movers or not self.old(key, "rule"):
                continue
            overrides = self.children(key)
            others = self.editors(key, {"except"}).union(*map(self.editors, overrides))
            lesser = self.editors(key, {"rule"})
            lesser.update(*(self.lacking(one) for one in overrides if one in self.base))
            if any(mover != other for mover in movers for other in others | lesser):
                places = {key: TIMES | {"except", "rule"}, **dict.fromkeys(overrides)}
                required = bool(self.has_new_start(key) and others - movers)
                self.disputes.append(Dispute("rescheduled", places, required))

    def find_cycles(self):
        for key, kind in self.kinds.items():
            paths = [[key]] if kind == "folder" and self.editors(key, {"parent"}) else []
            while paths:
                path = paths.pop()
                last = path[-1]
                parents = {
                    self.value(side, last, "parent") for side in self.editors(last, {"parent"})
                }
                for parent in parents or {self.old(last, "parent")}:
                    if parent == key:
                        self.disputes.append(Dispute("cycle", {one: {"parent"} for one in path}))
                    elif parent in self.kinds and parent not in path:
                        paths.append([*path, parent])

    def expect(self, side, disputes, choices):
        """By key, whether the side's file has the record, and the values that each field may have.

        `choices` gives, by key, the side that the user chose.
        """
        expected = {}
        for key in self.kinds:
            around = [dispute for dispute in disputes if key in dispute.places]
            whole = [dispute for dispute in around if dispute.places[key] is None]
            chosen = choices.get(key)
            allowed = {}
            for name in self.applications[side].holds:
                there = whole + [one for one in around if name in (one.places[key] or ())]
                allowed[name] = self.values(side, key, name, there, chosen)
                # A series merges as one, so its other edits may wait for the settlement.
                waiting = chosen is None and any(one.reason == "rescheduled" for one in around)
                if waiting and key in self.views[side]:
                    allowed[name].add(self.value(side, key, name))
            if "zone" in allowed and any("T" not in when[0] for when in allowed["when"] if when):
                allowed["zone"].add(None)  # a whole day has no zone
            expected[key] = self.presence(side, key, whole, chosen), allowed
        return expected

    def presence(self, side, key, disputes, chosen):
        if not self.applications[side].can_hold(self.kinds[key]):
            return MUST_NOT
        if key in self.strays and not (disputes and self.changes[key].get(side) and chosen is None):
            return MAY
        if not disputes:
            return MUST_NOT if key in self.deleted else MUST
        judge = side if chosen is None else chosen
        if not self.lacking(key) or self.changes[key].get(judge):
            return MUST
        if all(dispute.exact for dispute in disputes) or any(
            one.subject == key for one in disputes
        ):
            return MUST if key in self.views[judge] else MUST_NOT
        if key in self.base and judge in self.lacking(key):
            # Another deletion than the one that is in dispute may have been settled the other way.
            return MUST_NOT if chosen is None or self.editors(key) else MAY
        return MAY

    def values(self, side, key, name, disputes, chosen):
        merged = self.merged[key].get(name)
        if not disputes:
            return {merged}
        able = [s for s in self.holders[key] if name in self.applications[s].holds]
        if not able:
            return {merged, None}  # only the archive can still know it
        judge = side if chosen is None else chosen
        if judge in able:
            own = self.value(judge, key, name)
            if any(one.exact and one.places[key] for one in disputes):
                return {own}
            if chosen is None and any(one.reason == name for one in disputes) and name in LISTS:
                return between(own, merged)  # the entries that are not in dispute merge at once
            if name in self.changes[key][judge]:
                return {own, merged} if name in LISTS else {own}
            return {own, merged}
        return {merged, self.old(key, name), *(self.value(s, key, name) for s in able)}


def between(one, other):
    """Each list that has what both of these have, and nothing that neither has."""
    one, other = set(one or ()), set(other or ())
    open_entries = sorted(one ^ other)
    sizes = range(len(open_entries) + 1)
    parts = (part for size in sizes for part in itertools.combinations(open_entries, size))
    return {tuple(sorted((one & other).union(part))) or None for part in parts}


def agreed(applications, base, views, disputed):
    """The next base: what the files agree on, and the old base where they do not."""
    result = {}
    for key, seen in {key: seen for view in views for key, seen in view.items()}.items():
        able = [pair for pair in zip(applications, views) if pair[0].can_hold(seen.kind)]
        if key in base and disputed.get(key, ()) is None:
            result[key] = base[key]
        elif all(key in view for _, view in able):
            fields = dict(base[key].fields) if key in base else {}
            values = {}
            for application, view in able:
                for name in application.holds:
                    values.setdefault(name, set()).add(view[key].fields.get(name))
            split = {name for name in values if len(values[name]) > 1}
            split |= disputed.get(key) or set()
            fields.update({name: values[name].pop() for name in values if name not in split})
            result[key] = Seen(seen.kind, present(fields))
        elif key in base:
            result[key] = base[key]
    return result
