#!/usr/bin/python3
"""Replays the merges of git repositories, and compares git, Focal and what was committed.

It takes each XML and JSON file that both parents of a merge changed in their own ways.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
XML_ENDINGS = (".xml", ".resx", ".csproj", ".props", ".targets", ".plist", ".xlf", ".xaml", ".svg")
COLUMNS = {
    "files": "Merges",
    "git clean": "Git clean",
    "git unsound": "of which unsound",
    "worse": "Focal worse",
    "git conflict": "Git conflicts",
    "same": "Settled as committed",
    "reordered": "in another order",
    "other": "otherwise",
    "conflict": "Left in conflict",
}


class Case(NamedTuple):
    commit: str
    path: str
    blobs: list[str]  # the base, ours, theirs and the committed result


def git(repository: Path, *arguments: str) -> bytes:
    """What it prints; nothing if an object or a merge base is not there."""
    result = subprocess.run(["git", "-C", repository, *arguments], capture_output=True)
    if result.returncode and arguments[0] not in ("cat-file", "merge-base"):
        sys.exit(result.stderr.decode(errors="replace"))
    return result.stdout


def changed(repository: Path, old: str, new: str) -> dict[str, list[str]]:
    """For each modified file, its old blob and its new one."""
    listing = git(repository, "diff-tree", "-r", "-z", "--diff-filter=M", old, new)
    fields = os.fsdecode(listing).split("\0")
    return {
        path: status.split()[2:4]
        for status, path in zip(fields[::2], fields[1::2])
        if path.endswith((".json", *XML_ENDINGS))
    }


def cases_of(repository: Path, most: int) -> Iterator[Case]:
    merges = git(repository, "rev-list", "--min-parents=2", "--max-parents=2", "--parents", "HEAD")
    seen = set()
    for commit, ours, theirs in (line.split() for line in merges.decode().splitlines()):
        base = git(repository, "merge-base", ours, theirs).decode().strip()
        first = changed(repository, base, theirs) if base and base != ours else {}
        for path, (old, mine) in (changed(repository, base, ours) if first else {}).items():
            if path not in first or first[path][1] == mine or (old, mine, first[path][1]) in seen:
                continue
            seen.add((old, mine, first[path][1]))
            yield Case(commit, path, [old, mine, first[path][1], f"{commit}:{path}"])
            if len(seen) == most:
                return


def content(path: str, data: bytes, keeps_order: bool) -> object:
    """What Python's own readers find in it; None if they cannot read it."""

    def arranged(items: list[object]) -> list[object]:
        return items if keeps_order else sorted(items, key=repr)

    def of_element(element: ElementTree.Element) -> object:
        texts = [(text or "").strip() for text in (element.text, element.tail)]
        children = arranged([of_element(child) for child in element])
        return element.tag, sorted(element.attrib.items()), texts, children

    def of_value(value: object) -> object:
        return arranged([of_value(item) for item in value]) if isinstance(value, list) else value

    def of_members(members: list[tuple[str, object]]) -> object:
        return tuple(sorted(((key, of_value(value)) for key, value in members), key=repr))

    try:
        if path.endswith(".json"):
            return [of_value(json.loads(data, object_pairs_hook=of_members))]
        return of_element(ElementTree.fromstring(data))
    except (ValueError, ElementTree.ParseError):
        return None


def agreement(path: str, result: bytes, committed: bytes) -> str:
    for keeps_order, word in (True, "same"), (False, "reordered"):
        found = content(path, result, keeps_order)
        if result == committed or found and found == content(path, committed, keeps_order):
            return word
    return "other"


def replay(case: Case, versions: list[bytes], place: Path, focal: Path) -> list[str]:
    """The columns that the case counts in. Leaves all versions and results in `place`."""
    base, ours, theirs, _ = paths = [place / one for one in ("base", "ours", "theirs", "committed")]
    for path, data in zip(paths, versions):
        path.write_bytes(data)
    by_git = subprocess.run(["git", "merge-file", "-p", ours, base, theirs], capture_output=True)
    command: list[str | Path] = [focal, "merge", base, ours, theirs, "--name", case.path, "-o", "-"]
    by_focal = subprocess.run(command, capture_output=True)
    if by_focal.returncode not in (0, 1):
        sys.exit(f"{case.commit} {case.path}: {by_focal.stderr.decode(errors='replace')}")
    for name, data in ("git", by_git.stdout), ("focal", by_focal.stdout), ("said", by_focal.stderr):
        (place / name).write_bytes(data)
    if by_git.returncode:
        settled = agreement(case.path, by_focal.stdout, versions[3])
        return ["git conflict", "conflict" if by_focal.returncode else settled]
    if not by_focal.returncode and by_focal.stdout == by_git.stdout:
        return ["git clean"]
    return ["git clean", "worse" if is_sound(case.path, by_git.stdout, versions) else "git unsound"]


def repeats(path: str, data: bytes) -> set[object] | None:
    """The names and ids that siblings share. None if it cannot be read."""
    found: set[object] = set()

    def note(keys: list[object]) -> None:
        found.update(key for key, count in Counter(keys).items() if count > 1)

    def key_of(element: ElementTree.Element) -> object:
        named = [child.text for child in element if child.tag.endswith("artifactId")]
        for name, value in element.attrib.items():
            named += [value] * (name.rpartition("}")[2].lower() in ("id", "name", "key", "include"))
        return element.tag, *named[:1]

    try:
        if path.endswith(".json"):
            json.loads(data, object_pairs_hook=lambda members: note([key for key, _ in members]))
        else:
            for element in ElementTree.fromstring(data).iter():
                note([(element.tag, key_of(child)) for child in element])
    except (ValueError, ElementTree.ParseError):
        return None
    return found


def is_sound(path: str, result: bytes, versions: list[bytes]) -> bool:
    before = [repeats(path, version) for version in versions[:3]]
    after = repeats(path, result)
    known = {key for keys in before for key in keys or ()}
    return None in before or (after is not None and after <= known)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("repositories", nargs="+", type=Path)
    parser.add_argument("--most", type=int, default=300, help="the latest files of each to take")
    parser.add_argument("--keep", type=Path, help="a folder for each case's versions and results")
    parser.add_argument("--focal", type=Path, default=ROOT / "build/focal")
    arguments = parser.parse_args()
    rows: dict[str, Counter[str]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for repository in arguments.repositories:
            counts = rows[str(repository)] = Counter()
            for case in cases_of(repository, arguments.most):
                versions = [git(repository, "cat-file", "blob", blob) for blob in case.blobs]
                if not all(versions):
                    continue
                name = f"{case.commit[:10]}-{case.path.replace('/', '_')}"
                place = arguments.keep / name[:200] if arguments.keep else Path(scratch)
                place.mkdir(parents=True, exist_ok=True)
                outcome = replay(case, versions, place, arguments.focal)
                counts.update(["files", *outcome])
                print(case.commit[:10], case.path, *(COLUMNS[one] for one in outcome), sep="\t")
    rows["All"] = sum(rows.values(), Counter())
    print("", "| Repository | " + " | ".join(COLUMNS.values()) + " |", sep="\n")
    for name, counts in rows.items():
        print(f"| {name} | " + " | ".join(str(counts[column]) for column in COLUMNS) + " |")


if __name__ == "__main__":
    main()
