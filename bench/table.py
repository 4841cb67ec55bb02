"""Print the benchmark table: table.py [--rounds N] [GROUP...]"""

import argparse
import json
import random
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from inputs import generate
from measure import HEADING, Command, Row, medians, memory_row, output_of, time_row
from workspace import BENCH, FOCAL, Workspace, get, require, stylesheet

LINKS = 300_000
PEOPLE = 200_000


def link_places(folder: Any) -> Iterator[tuple[list[Any], int]]:
    for index, item in enumerate(folder["contents"]):
        if "link" in item:
            yield folder["contents"], index
        else:
            yield from link_places(item["folder"])


def links(folder: Any) -> list[Any]:
    return [items[index]["link"] for items, index in link_places(folder)]


def unchanged(view: Any) -> None:
    pass


def one_title(view: Any) -> None:
    view["contents"][0]["link"]["name"] = "edited"


def last_title(view: Any) -> None:
    links(view)[-1]["name"] = "edited"


def shuffled(view: Any) -> None:
    """Every link goes to a random place in a random folder, and one in a hundred is renamed."""
    records = links(view)
    random.Random(1).shuffle(records)
    for record in records[::100]:
        record["name"] += " (edited)"
    for (items, index), record in zip(list(link_places(view)), records):
        items[index] = {"link": record}


def one_name(view: Any) -> None:
    view[0]["name"] = "edited"


@dataclass(frozen=True)
class Task:
    """One projection and one edit, as Focal and its peers spell them."""

    shape: str
    count: int
    program: str | Path
    tag: str
    records: Callable[[Any], list[Any]]
    edit: Callable[[Any], None]
    edited_path: str


TASKS = [
    Task("paper", LINKS, "paper.fcl", "link", links, one_title, "/html/body/dl/dt[1]/a"),
    Task("people", PEOPLE, BENCH / "people.fcl", "person", list, one_name, "/*/person[1]/name"),
]


def gets(space: Workspace) -> Iterator[Row]:
    for task in TASKS:
        source = space.source(task.shape, task.count)
        ours = get(task.program, source)
        xslt: Command = ["xsltproc", stylesheet(f"{task.shape}.xsl"), source]
        theirs = [each.attrib for each in ElementTree.fromstring(output_of(xslt)).iter(task.tag)]
        require(task.records(json.loads(output_of(ours))) == theirs, "xsltproc gives other records")
        cost, transforming, parsing = medians(space.rounds, ours, xslt, ["xmlwf", source])
        work = f"get, `{task.shape}`"
        yield time_row(work, cost, "xsltproc", transforming, 1 / 3)
        yield time_row(work, cost, "xmlwf", parsing, 1.8)
        yield memory_row(f"{work}, memory", cost, "input", source.stat().st_size, 5)


def puts(space: Workspace) -> Iterator[Row]:
    for task in TASKS:
        source = space.source(task.shape, task.count)
        ours = space.put(task.program, source, task.edit)
        peer: Command = ["xmlstarlet", "ed", "-P", "-u", task.edited_path, "-v", "edited", source]
        results = [ElementTree.canonicalize(output_of(each)) for each in (ours, peer)]
        require(results[0] == results[1], "xmlstarlet gives another document")
        cost, theirs = medians(space.rounds, ours, peer)
        work = f"put of one edit, `{task.shape}`"
        yield time_row(work, cost, "xmlstarlet", theirs, 1)
        yield memory_row(f"{work}, memory", cost, "input", source.stat().st_size, 7)


def html(space: Workspace) -> Iterator[Row]:
    sources = [space.source("netscape", 240_000), space.source("paper", LINKS)]
    ours = get("bookmarks.fcl", sources[0])
    require(len(links(json.loads(output_of(ours)))) == 240_000, "links are missing")
    cost, xml = medians(space.rounds, ours, get("paper.fcl", sources[1]))
    scale = sources[0].stat().st_size / sources[1].stat().st_size
    as_large = replace(xml, seconds=xml.seconds * scale)
    yield time_row("get, `netscape`", cost, "as many bytes of `paper`", as_large, 1)


def growth(space: Workspace) -> Iterator[Row]:
    sys.setrecursionlimit(10_000)
    for shape, way in (("paper", "wide"), ("deep", "deep")):
        sources = [space.source(shape, count) for count in (LINKS, LINKS // 10)]
        for direction, commands in (
            ("get", [get("paper.fcl", source) for source in sources]),
            ("put", [space.put("paper.fcl", source, last_title) for source in sources]),
        ):
            large, small = medians(space.rounds, *commands)
            work = f"{direction}, ten times as {way}"
            yield time_row(work, large, "a tenth", small, 12)
            yield memory_row(f"{work}, memory", large, "a tenth", small.peak_bytes, 12)


def startup(space: Workspace) -> Iterator[Row]:
    small = BENCH.parent / "examples" / "bookmarks" / "mozilla.html"
    count = next(n for n in range(1, 1000) if len(generate("paper", n)) >= small.stat().st_size)
    xslt: Command = ["xsltproc", stylesheet("paper.xsl"), space.source("paper", count)]
    costs = medians(space.rounds * 10, get("bookmarks.fcl", small), xslt)
    yield time_row("start-up, `mozilla.html`", costs[0], "xsltproc", costs[1], 3)


def alignment(space: Workspace) -> Iterator[Row]:
    source = space.source("netscape", 100_000)
    puts = [space.put("bookmarks.fcl", source, edit) for edit in (shuffled, unchanged)]
    costs = medians(space.rounds, *puts)
    yield time_row("put, 100,000 links shuffled and 1% edited", costs[0], "unchanged", costs[1], 3)


def renamed_from(first: int) -> Callable[[Any], None]:
    def hundred_titles(view: Any) -> None:
        for record in links(view)[first::1000]:
            record["name"] += " (edited)"

    return hundred_titles


def sync(space: Workspace) -> Iterator[Row]:
    """Each round starts from links to the same edited files and archive."""
    source = space.source("netscape", 100_000)
    saved, live = space.folder / "saved", space.folder / "live"
    live.mkdir()
    files = [live / "a.html", live / "b.html"]
    for file in files:
        shutil.copy(source, file)
    command: Command = [FOCAL, "sync", *files, "--archive", live / "archive"]
    output_of(command)
    for first, file in enumerate(files):
        file.write_bytes(output_of(space.put("bookmarks.fcl", source, renamed_from(first * 500))))
    shutil.copytree(live, saved)
    require(b"200 changes, 0 conflicts" in output_of(command), "the sync missed an edit")
    restoring = 'rm -r "$2" && cp -al "$1" "$2" && shift 2 && exec "$@"'
    restored: Command = ["sh", "-c", restoring, "sh", saved, live, *command]
    costs = medians(space.rounds, restored, get("bookmarks.fcl", source))
    yield time_row("sync, 100,000 links, 100 edits a side", costs[0], "one get", costs[1], 5)


def idle(space: Workspace) -> Iterator[Row]:
    for shape, count, program, other in (
        ("cards", 20_000, "addresses.fcl", "cards.csv"),
        ("netscape", 100_000, "bookmarks.fcl", "Bookmarks"),
    ):
        files = [space.source(shape, count), space.folder / other]
        output_of([FOCAL, "convert", *files])
        command: Command = [FOCAL, "sync", *files, "--archive", space.folder / f"{shape}.archive"]
        require(output_of(command).endswith(b"in step.\n"), "the first sync changed a file")
        costs = medians(space.rounds, command, get(program, files[0]))
        yield time_row(f"sync of unchanged files, `{shape}`", costs[0], "one get", costs[1], 1)


def strings(space: Workspace) -> Iterator[Row]:
    source = space.source("composers", 1_000_000)
    ours: Command = [FOCAL, "run", "composers.boom", "get", source]
    sed: Command = ["sed", "-E", r"s/^([^,]+), [0-9]{4}-[0-9]{4}, (.*)$/\1, \2/", source]
    view = output_of(ours)
    require(view == output_of(sed), "sed gives another view")
    backwards = space.folder / "reversed.txt"
    backwards.write_bytes(b"".join(reversed(view.splitlines(True))))
    put: Command = [FOCAL, "run", "composers.boom", "put", backwards, source]
    lines = output_of(put).splitlines()
    require(lines[::-1] == source.read_bytes().splitlines(), "the years did not follow their lines")
    getting, editing, putting = medians(space.rounds, ours, sed, put)
    yield time_row("get, `composers`", getting, "sed -E", editing, 1)
    yield time_row("put of the reversed view, `composers`", putting, "that get", getting, 5)


def first_address(view: Any) -> None:
    view["staff"]["*"][0]["employee"]["*"][1]["email"]["*"][0]["PCDATA"] = "edited@work.example"


def biflux(space: Workspace) -> Iterator[Row]:
    program = BENCH.parent / "examples" / "biflux" / "staff.bx"
    sources = [space.source("staff", count) for count in (PEOPLE, PEOPLE // 10)]
    queries: list[Command] = [[FOCAL, "run", program, "get", source] for source in sources]
    xslt: Command = ["xsltproc", BENCH / "staff.xsl", sources[0]]
    views = [
        ElementTree.canonicalize(output_of(each), strip_text=True) for each in (queries[0], xslt)
    ]
    require(views[0] == views[1], "xsltproc gives another view")
    large, small, theirs = medians(space.rounds, *queries, xslt)
    yield time_row("get, `staff`", large, "xsltproc", theirs, 1)
    yield time_row("get, ten times the `staff`", large, "a tenth", small, 12)
    large, small = medians(
        space.rounds, *(space.put(program, each, first_address) for each in sources)
    )
    yield time_row("put, ten times the `staff`", large, "a tenth", small, 12)


GROUPS = {
    group.__name__: group
    for group in (gets, puts, html, growth, startup, alignment, sync, idle, strings, biflux)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; all by default")
    options = parser.parse_args()
    require(set(options.groups) <= set(GROUPS), parser.format_help())
    print(HEADING)
    with tempfile.TemporaryDirectory() as folder:
        space = Workspace(Path(folder), options.rounds)
        for name in options.groups or GROUPS:
            for row in GROUPS[name](space):
                print(row, flush=True)


if __name__ == "__main__":
    main()
