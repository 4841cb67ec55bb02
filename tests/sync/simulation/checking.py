"""Compares the files after a sync with what was expected of them."""

import itertools
from typing import NamedTuple

from .merging import MUST, MUST_NOT
from .subjects import LISTS

# Only some formats hold these, so to the other files they are hidden data.
HIDDEN = {"photo", "badge", "attendees", "alarms", "rule", "except", "occurrence", "transparency"}


class Fault(NamedTuple):
    kind: str
    text: str


def likeness(record, before, presence, allowed):
    """How well a record fits a key: by its content first, so that hidden data can be judged."""
    fields = record.seen().fields
    fitting = [name for name in allowed if fields.get(name) in allowed[name]]
    shared = [name for name in fitting if name in fields]
    telling = set(shared) - {"added", "parent", "zone", *HIDDEN}
    own = before and (
        bool(record.identifier and record.identifier == before.identifier)
        + bool(record.mark and record.mark == before.mark)
    )
    if not (telling or own or record.kind == "separator" and shared):
        return None
    exact = len(fitting) == len(allowed) and presence != MUST_NOT
    own = own or -bool(before and before.mark)
    return exact, len(telling), presence != MUST_NOT, own, len(shared), presence == MUST


def recognise(records, before, expected, kinds):
    """Gives each record its key, parents first, or None if no key is left for it."""
    free = dict(expected)
    levels = {}
    for record in records:
        record.key = None
        levels.setdefault(len(list(record.ancestors())), []).append(record)
    order = {key: at for at, key in enumerate({**before, **expected})}
    for depth in sorted(levels):
        pairs = [
            (score, -at, -order[key], key, record)
            for at, record in enumerate(levels[depth])
            for key in free
            if kinds[key] == record.kind
            if (score := likeness(record, before.get(key), *free[key]))
        ]
        for *_, key, record in sorted(pairs, key=lambda pair: pair[:3], reverse=True):
            if record.key is None and key in free:
                record.key = key
                del free[key]


def check_file(side, merge, expected, departed):
    application, before = merge.applications[side], merge.views[side]
    recognise(application.records, before, expected, merge.kinds)
    after = application.view()
    faults = []
    for record in application.records:
        seen = record.seen()
        if record.key is None:
            living = any(
                other.key and other.seen().name == seen.name for other in application.records
            )
            kind = "resurrection" if seen.name in departed and not living else "doubled record"
            faults.append(Fault(kind, str(seen.fields)))
        elif expected[record.key][0] == MUST_NOT:
            faults.append(Fault("resurrection", f"#{record.key} {seen.fields}"))
        else:
            faults += check_fields(record.key, seen, expected[record.key][1], merge, after)
            faults += check_own_data(record.key, seen, before)
    for key, (presence, _) in expected.items():
        if presence == MUST and key not in after:
            faults.append(Fault("lost record", f"#{key} {merge.versions(key)[-1].fields}"))
    identifiers = [record.identifier for record in application.records if record.identifier]
    if len(set(identifiers)) != len(identifiers):
        faults.append(Fault("doubled identifier", str(identifiers)))
    return [Fault(kind, f"{application.path.name}: {text}") for kind, text in faults]


def check_fields(key, seen, allowed, merge, after):
    for name in sorted({*allowed, *seen.fields}):
        value, values = seen.fields.get(name), allowed.get(name, {None})
        if value in values or name == "parent" and value is None and not values & {*after}:
            continue
        history = [version.fields.get(name) for version in merge.versions(key)]
        if name in LISTS and value and len(set(value)) < len(value):
            kind = "doubled property"
        elif value is None and name in HIDDEN:
            kind = "lost hidden data"
        elif value is None or value in history:
            kind = "lost edit"
        else:
            kind = "misplaced hidden data" if name in HIDDEN else "wrong value"
        yield Fault(kind, f"#{key} {seen.name} has {name} {value!r}, not {values}")


def has_lost_its_series(old, before):
    """An override has the UID of its series, so it changes when that is said to be another."""
    series = before.get(old.parent) if old.kind == "event" and old.identifier else None
    return bool(series and series.identifier and series.identifier[0] != old.identifier[0])


def check_own_data(key, seen, before):
    """What never leaves a file must stay with its record."""
    if seen.kind == "separator":
        return
    old = before.get(key)
    for name, loss in ("mark", "lost hidden data"), ("identifier", "changed identifier"):
        value = getattr(seen, name)
        owners = [other for other in before if value and getattr(before[other], name) == value]
        if owners and key not in owners:
            text = f"#{key} {seen.name} has the {name} of #{owners[0]} {before[owners[0]].name}"
            yield Fault("misplaced hidden data", text)
        elif name == "identifier" and old and has_lost_its_series(old, before):
            continue
        elif old and getattr(old, name) not in (None, value):
            yield Fault(loss, f"#{key} {seen.name} had {getattr(old, name)} and has {value}")
    if old and old.revision and old.identifier == seen.identifier:
        (sequence, modified), (new_sequence, new_modified) = old.revision, seen.revision
        risen = new_sequence > sequence and (not modified or (new_modified or "") > modified)
        changed = {**old.fields, "parent": None} != {**seen.fields, "parent": None}
        if changed and not risen:
            yield Fault(
                "revision not raised", f"#{key} {seen.name}: {old.revision} {seen.revision}"
            )


def check_agreement(applications, views):
    """With no conflict left, the files hold the same, whatever the model left open."""
    for (one, first), (other, second) in itertools.combinations(zip(applications, views), 2):
        files = f"{one.path.name} and {other.path.name}"
        for key, seen in {**first, **second}.items():
            if key in first and key in second:
                for name in sorted(one.holds & other.holds):
                    if first[key].fields.get(name) != second[key].fields.get(name):
                        yield Fault("files differ", f"{files}: {name} of #{key} {seen.name}")
            elif one.can_hold(seen.kind) and other.can_hold(seen.kind):
                yield Fault("files differ", f"{files}: only one has #{key} {seen.name}")
        if "url" in one.holds and inversions(first, second):
            yield Fault("wrong order", f"{files} differ in {inversions(first, second)}")


def all_inversions(first, second, nested=True):
    """The pairs of keys that stand in one folder in both views, but the other way round."""
    at = {key: index for index, key in enumerate(second)}
    folders = {}
    for key, seen in first.items():
        if key in second and (not nested or seen.parent == second[key].parent):
            folders.setdefault(seen.parent if nested else None, []).append(key)
    pairs = (pair for keys in folders.values() for pair in itertools.combinations(keys, 2))
    return [(one, other) for one, other in pairs if at[one] > at[other]]


def inversions(first, second, nested=True):
    """Those that show: which of two identical records stands where cannot be seen."""
    found = all_inversions(first, second, nested)
    return [pair for pair in found if not has_twin(pair, first) and not has_twin(pair, second)]


def has_twin(keys, view):
    contents = [seen.fields for seen in view.values()]
    return any(contents.count(view[key].fields) > 1 for key in keys)


def check_order(applications, last, before, after, disputed):
    if "url" not in applications[0].holds:
        for application, old, new in zip(applications, before, after):
            if pairs := inversions(old, new, nested=False):
                yield Fault("wrong order", f"{application.path.name} has swapped {pairs}")
        return
    # Each side's order holds in a folder, unless another side gave that folder a different one.
    for side, own in enumerate(before):
        overruled = set()
        for other, view in enumerate(before):
            if other != side:
                overruled |= {view[key].parent for key, _ in all_inversions(last[other], view)}
                new = [pair for pair in inversions(own, view) if not swapped(pair, last[side], own)]
                overruled |= {view[key].parent for key, _ in new}
        for application, view in zip(applications, after):
            pairs = [
                pair
                for pair in inversions(own, view)
                if own[pair[0]].parent not in overruled and not disputed.intersection(pair)
            ]
            if pairs:
                source = applications[side].path.name
                yield Fault("wrong order", f"{application.path.name} has {pairs} unlike {source}")


def swapped(pair, last, own):
    """Whether this side has swapped the pair since the last sync."""
    return pair in all_inversions(own, last)
