"""Benchmark inputs: inputs.py SHAPE COUNT writes one to standard output."""

import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

WORDS = (
    "alder basalt cinder dune estuary flint glacier heather inlet jasper kelp lichen meadow "
    "nimbus obsidian prairie quarry ridge summit tundra upland valley wetland crème Genève "
    "京都 Q&amp;A"
).split()
HOSTS = [word for word in WORDS if word.isascii() and word.isalpha()]
LINKS_PER_FOLDER = 50
FOLDERS_PER_FOLDER = 8


@dataclass
class Folder:
    number: int
    links: range
    folders: list["Folder"] = field(default_factory=list)


def folder_tree(count: int) -> Folder:
    """Full folders, filled in breadth first."""
    starts = range(0, max(count, 1), LINKS_PER_FOLDER)
    folders = [Folder(n, range(s, min(s + LINKS_PER_FOLDER, count))) for n, s in enumerate(starts)]
    for folder in folders[1:]:
        folders[(folder.number - 1) // FOLDERS_PER_FOLDER].folders.append(folder)
    return folders[0]


def phrase(rng: random.Random, length: int) -> str:
    return " ".join(rng.choices(WORDS, k=length))


def address(rng: random.Random, number: int) -> str:
    host, page = rng.choices(HOSTS, k=2)
    return f"https://{host}.example.org/{page}/{number}?p=1&amp;q={number % 89}"


def paper_link(rng: random.Random, number: int) -> str:
    attributes = f'href="{address(rng, number)}" add_date="{1_600_000_000 + number}"'
    return f"<dt> <a {attributes}>{phrase(rng, 4)}</a> </dt>\n"


def paper(rng: random.Random, count: int) -> Iterator[str]:
    """Bookmarks in the well-formed layout of the Focal paper's Fig. 3."""

    def contents(folder: Folder) -> Iterator[str]:
        yield f"<h3>{phrase(rng, 1)} {folder.number}</h3>\n<dl>\n"
        yield from (paper_link(rng, n) for n in folder.links)
        for inner in folder.folders:
            yield "<dd>\n"
            yield from contents(inner)
            yield "</dd>\n"
        yield "</dl>\n"

    yield "<html>\n<head> <title>Bookmarks</title> </head>\n<body>\n"
    yield from contents(folder_tree(count))
    yield "</body>\n</html>\n"


def deep(rng: random.Random, count: int) -> Iterator[str]:
    """The same layout, with each folder inside the one before."""
    per_folder = 500
    yield "<html>\n<head> <title>Bookmarks</title> </head>\n<body>\n"
    for first in range(0, count, per_folder):
        yield f"{'<dd>' * bool(first)}<h3>{phrase(rng, 1)} {first}</h3>\n<dl>\n"
        yield from (paper_link(rng, n) for n in range(first, min(first + per_folder, count)))
    yield "</dl></dd>\n" * ((count - 1) // per_folder) + "</dl>\n</body>\n</html>\n"


def netscape(rng: random.Random, count: int) -> Iterator[str]:
    """The same as Firefox exports them."""

    def dates(number: int) -> str:
        return f'ADD_DATE="{1_600_000_000 + number}" LAST_MODIFIED="{1_650_000_000 + number}"'

    def contents(folder: Folder, indent: str) -> Iterator[str]:
        inside = indent + "    "
        yield f"{indent}<DL><p>\n"
        for n in folder.links:
            yield f'{inside}<DT><A HREF="{address(rng, n)}" {dates(n)}>{phrase(rng, 4)}</A>\n'
        for inner in folder.folders:
            yield f"{inside}<DT><H3 {dates(inner.number)}>{phrase(rng, 1)} {inner.number}</H3>\n"
            yield from contents(inner, inside)
        yield f"{indent}</DL><p>\n"

    yield "<!DOCTYPE NETSCAPE-Bookmark-file-1>\n"
    yield '<META HTTP-EQUIV="Content-Type" CONTENT="text/html; charset=UTF-8">\n'
    yield "<TITLE>Bookmarks</TITLE>\n<H1>Bookmarks Menu</H1>\n\n"
    yield from contents(folder_tree(count), "")


def people(rng: random.Random, count: int) -> Iterator[str]:
    """One flat list of address book records."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<addrbook>\n'
    for n in range(count):
        fields = {
            "name": f"{phrase(rng, 2)} {n}",
            "email": f"{rng.choice(HOSTS)}{n}@example.org",
            "tel": f"+1-555-{rng.randrange(10_000):04}",
            "note": phrase(rng, 6),
        }
        lines = "".join(f"    <{tag}>{text}</{tag}>\n" for tag, text in fields.items())
        yield f'  <person id="p{n}">\n{lines}  </person>\n'
    yield "</addrbook>\n"


def staff(rng: random.Random, count: int) -> Iterator[str]:
    """An address book in which two people of three have an address at work."""
    yield "<addrbook>\n"
    for n in range(count):
        places = [["home"], ["work", "home"], ["home", "work"]][n % 3]
        emails = "".join(
            f"    <email>{rng.choice(HOSTS)}{n}@{at}.example</email>\n" for at in places
        )
        tel = f"    <tel>+1-555-{rng.randrange(10_000):04}</tel>\n" * (n % 2)
        yield f"  <person>\n    <name>{phrase(rng, 2)} {n}</name>\n{emails}{tel}  </person>\n"
    yield "</addrbook>\n"


def composers(rng: random.Random, count: int) -> Iterator[str]:
    """Lines of a name, two years and a nationality."""
    for n in range(count):
        first, nationality = rng.choices(HOSTS, k=2)
        family = f"{n:x}".translate(str.maketrans("0123456789", "ghijklmnop"))
        born = rng.randrange(1500, 1930)
        yield f"{first.title()} {family.title()}, {born}-{born + 64}, {nationality.title()}\n"


def cards(rng: random.Random, count: int) -> Iterator[str]:
    for number in range(count):
        given, family = rng.choice(HOSTS).title(), f"{rng.choice(HOSTS).title()}{number}"
        lines = [
            "BEGIN:VCARD",
            "VERSION:3.0",
            f"UID:{rng.getrandbits(128):032x}",
            f"FN:{given} {family}",
            f"N:{family};{given};;;",
            f"ORG:{rng.choice(HOSTS).title()} and Sons",
            f"EMAIL;TYPE=WORK:{family.lower()}@{rng.choice(HOSTS)}.example",
            f"TEL;TYPE=HOME:+44 20 {rng.randrange(10**8):08}",
            f"TEL;TYPE=CELL:+44 77 {number:08}",
            f"ADR;TYPE=WORK:;;{number} {rng.choice(HOSTS).title()} Lane;Malmö;;{number % 900};SE",
            f"NOTE:{' '.join(rng.sample(HOSTS, 4))}",
            "END:VCARD",
        ]
        yield "\r\n".join(lines) + "\r\n"


SHAPES: dict[str, Callable[[random.Random, int], Iterator[str]]] = {
    shape.__name__: shape for shape in (paper, deep, netscape, people, staff, composers, cards)
}


def generate(shape: str, count: int) -> bytes:
    return "".join(SHAPES[shape](random.Random(count), count)).encode()


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in SHAPES:
        sys.exit(f"{__doc__}\nThe shapes are {', '.join(SHAPES)}.")
    sys.stdout.buffer.write(generate(sys.argv[1], int(sys.argv[2])))
