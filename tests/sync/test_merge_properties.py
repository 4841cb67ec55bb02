"""Seeded edits of generated documents, merged both ways round and judged by Python's readers.

A document is a set of facts: a path of keys, and the value there.
"""

import copy
import json
import random
import subprocess
from xml.etree import ElementTree

import pytest
from command import run


def new_record(chance, depth=0):
    """Every value is new, so that each fact has one origin."""
    record = {name: f"v{chance.getrandbits(40):x}" for name in chance.sample("abcdef", 3)}
    for _ in range(chance.randrange(4) if depth < 2 else 0):
        record[f"n{chance.randrange(12)}"] = new_record(chance, depth + 1)
    return record


def records_in(record):
    yield record
    for value in record.values():
        if isinstance(value, dict):
            yield from records_in(value)


def edit(chance, root):
    record = chance.choice(list(records_in(root)))
    members = list(record.items())
    kind = chance.choice(["set", "set", "add", "add", "remove", "move"])
    at = chance.randrange(len(members) + 1)
    name = f"n{chance.randrange(12)}"
    if kind == "set":
        field = chance.choice("abcdef"), f"v{chance.getrandbits(40):x}"
        members.insert(len(members) if field[0] in record else at, field)
    elif kind == "add" and name not in record:
        members.insert(at, (name, new_record(chance, 2)))
    elif kind != "add" and members:
        taken = members.pop(chance.randrange(len(members)))
        members[at:at] = [taken] * (kind == "move")
    record.clear()
    record.update(members)
    return kind


def as_xml(record, name="top", indent="\n", step=""):
    fields = "".join(f' {key}="{record[key]}"' for key in record if key in "abc")
    inner = "".join(
        indent + step + (f"<{k}>{v}</{k}>" if k in "def" else as_xml(v, k, indent + step, step))
        for k, v in record.items()
        if k not in "abc"
    )
    return f'<item id="{name}"{fields}' + (f">{inner}{indent}</item>" if inner else "/>")


def unique(members):
    assert len(dict(members)) == len(members), f"a key is doubled: {members}"
    return dict(members)


def from_xml(element):
    members = [(key, value) for key, value in element.attrib.items() if key != "id"]
    for child in element:
        is_item = child.tag == "item"
        members.append((child.get("id"), from_xml(child)) if is_item else (child.tag, child.text))
    return unique(members)


def read_json(text):
    return json.loads(text, object_pairs_hook=unique)


def read_xml(text):
    return from_xml(ElementTree.fromstring(text))


FORMS = {
    "lines.json": (lambda record: json.dumps(record, indent=2) + "\n", read_json),
    "flat.json": (json.dumps, read_json),
    "lines.xml": (lambda record: as_xml(record, step="  ") + "\n", read_xml),
    "flat.xml": (lambda record: as_xml(record, indent=""), read_xml),
}


def facts(record, path=()):
    found = {path: "a record"}
    for key, value in record.items():
        found.update(facts(value, (*path, key)) if key[0] == "n" else {(*path, key): value})
    return found


def expected(base, ours, theirs):
    """The merged facts, or None if some are in dispute."""
    merged = {}
    for path in {*base, *ours, *theirs}:
        changes = {side.get(path) for side in (ours, theirs)} - {base.get(path)}
        if len(changes) > 1:
            return None
        merged[path] = changes.pop() if changes else base[path]
    merged = {path: value for path, value in merged.items() if value}
    return merged if all(path[:-1] in merged for path in merged) else None


def merge(place, name, *texts):
    for file, text in zip(("base", "ours", "theirs"), texts):
        (place / file).write_text(text)
    result = run("merge", "base", "ours", "theirs", "--name", name, "-o", "-", cwd=place)
    assert result.returncode in (0, 1), result.stderr
    return result.returncode == 0, result.stdout.decode()


def check_history(place, name, seed):
    """Returns whether the edits go together, and whether they were merged."""
    write, read = FORMS[name]
    chance = random.Random(seed)
    versions = [base := new_record(chance), copy.deepcopy(base), copy.deepcopy(base)]
    kinds = [edit(chance, side) for side in versions[1:] for _ in range(chance.randint(1, 3))]
    base, ours, theirs = map(write, versions)
    wanted = expected(*map(facts, versions))
    results = [merge(place, name, base, ours, theirs), merge(place, name, base, theirs, ours)]
    assert results[0][0] == results[1][0], seed
    for is_clean, text in results:
        if not is_clean:
            assert "<<<<<<< ours" in text, seed
        elif facts(read(text)) != wanted:
            # Git's clean merge is the floor, and it takes a move for a removal and an addition.
            by_git = ["git", "merge-file", "-p", "ours", "base", "theirs"]
            assert "move" in kinds, seed
            assert subprocess.run(by_git, cwd=place, capture_output=True).stdout == text.encode()
    assert merge(place, name, base, *chance.sample([base, ours], 2)) == (True, ours), seed
    return wanted is not None, results[0][0]


@pytest.mark.parametrize("name", FORMS)
def test_no_edit_is_lost_or_invented(name, tmp_path):
    outcomes = [check_history(tmp_path, name, seed) for seed in range(25, 50)]
    mergeable = [is_clean for is_mergeable, is_clean in outcomes if is_mergeable]
    assert len(mergeable) < len(outcomes) and sum(mergeable) > 0.8 * len(mergeable)
